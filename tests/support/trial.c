#include "trial.h"

#include "latrs.h"
#include "oracle.h"
#include "random.h"
#include "tap.h"
#include "tridiagonal.h"

#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

struct variant variant_for(enum routine_kind routine, int64_t index, bool *cholesky)
{
    if (routine == INDEFINITE) {
        *cholesky = true;
        return (struct variant){index % 2 ? BLATRS_ROW_MAJOR : BLATRS_COL_MAJOR, BLATRS_LEFT,
                                index / 2 % 2 ? BLATRS_LOWER : BLATRS_UPPER, BLATRS_NO_TRANS,
                                BLATRS_NON_UNIT};
    }
    return routine == BAND ? lapack_variant(index)
           : routine >= FACTORS
               ? first_variant((int)(index * (routine == BAND_FACTORS ? 2 : 1) % PRODUCT_VARIANTS),
                               cholesky)
               : variant_number((int)(index % (routine == SHIFTED ? NON_UNIT_VARIANTS : VARIANTS)));
}

struct trial new_trial(struct system s, enum routine_kind routine, bool cholesky, enum kind kind,
                       uint64_t *random)
{
    struct trial t = {s, .has_factors = routine >= FACTORS};
    if (t.has_factors)
        t.product = new_product(&s, cholesky);
    if (t.product.pivots) {
        const enum kind other =
            one_in(random, 2) ? kind : (enum kind)random_between(random, 0, ZERO_PIVOTS - 1);
        generate(&t.product.second, other, random);
        for (int64_t i = 0; i < s.order; i++)
            t.product.pivots[i] =
                (int32_t)random_between(random, one_in(random, 4) ? 1 : i + 1, s.order);
    }
    generate(&t.s, kind, random);
    if (routine == INDEFINITE)
        make_indefinite(&t.s, &t.product, random);
    if (routine == SHIFTED)
        add_shifts(&t.s, kind, random);
    if (routine == BAND) {
        const int64_t bands[] = {0,
                                 1,
                                 2,
                                 s.order + 3,
                                 random_between(random, 0, s.order),
                                 random_between(random, 61, 66)};
        const int64_t band = bands[random_between(random, 0, COUNT(bands) - 1)];
        make_banded(&t.s, band, random_between(random, 0, 2));
    }
    if (routine == BAND_FACTORS) {
        int64_t bands[2];
        for (int i = 0; i < 2; i++)
            bands[i] = random_between(random, 0, one_in(random, 2) ? 3 : s.order + 1);
        for (int64_t i = 0; i < s.order && t.product.pivots; i++)
            t.product.pivots[i] = (int32_t)random_between(
                random, i + 1, i + bands[0] < s.order ? i + 1 + bands[0] : s.order);
        make_band_factors(&t.s, &t.product, bands[0], bands[1]);
    }
    return t;
}

void free_trial(struct trial *t)
{
    free(t->product.pivots);
    free(t->product.ab);
    free(t->product.indefinite);
    free_system(&t->s);
}

static void solve_by_sytrs2(lapack *library, const struct trial *t, struct answer *answer)
{
    const struct system *s = &t->s;
    void *work = allocate(s->order, s->p->size);
    CALL_LAPACK(library(s->p, indefinite_name(&t->product, "trs2")), &(char){flags_of(s->v).uplo},
                INTEGER(s->order), INTEGER(s->columns), s->a, INTEGER(s->lda),
                t->product.indefinite, answer->x, INTEGER(s->ldb), work, &answer->result);
    free(work);
}

struct answer solve_by_lapack(lapack *library, const struct trial *t)
{
    const struct system *s = &t->s;
    const struct product *f = &t->product;
    const struct flags flags = flags_of(s->v);
    const void *n = INTEGER(s->order), *nrhs = INTEGER(s->columns), *ldb = INTEGER(s->ldb);
    struct answer answer = new_answer(s);
#define CALL(name, ...) CALL_LAPACK(library(s->p, name), __VA_ARGS__, answer.x, ldb, &answer.result)
    if (f->tridiagonal.is_wanted)
        answer.result = solve_tridiagonal(library, s, f, 0, &answer);
    else if (f->indefinite && s->order % 2)
        CALL(indefinite_name(f, "trs"), &flags.uplo, n, nrhs, s->a, INTEGER(s->lda), f->indefinite);
    else if (f->indefinite)
        solve_by_sytrs2(library, t, &answer);
    else if (!t->has_factors && s->ab)
        CALL("tbtrs", &flags.uplo, &flags.trans, &flags.diag, n, INTEGER(s->band), nrhs, s->ab,
             INTEGER(s->ldab));
    else if (!t->has_factors)
        CALL("trtrs", &flags.uplo, &flags.trans, &flags.diag, n, nrhs, s->a, INTEGER(s->lda));
    else if (f->ab && f->pivots)
        CALL("gbtrs", &flags.trans, n, INTEGER(f->kl), INTEGER(f->ku), nrhs, f->ab,
             INTEGER(f->ldab), f->pivots);
    else if (f->ab)
        CALL("pbtrs", &flags.uplo, n, INTEGER(f->kl), nrhs, f->ab, INTEGER(f->ldab));
    else if (f->pivots)
        CALL("getrs", &flags.trans, n, nrhs, s->a, INTEGER(s->lda), f->pivots);
    else
        CALL("potrs", &flags.uplo, n, nrhs, s->a, INTEGER(s->lda));
    return answer;
}

static struct answer solve_trial(const struct trial *t, int threads)
{
    if (!t->unscaled)
        return t->has_factors ? solve_product(&t->s, &t->product, threads) : solve(&t->s, threads);
    omp_set_num_threads(threads);
    return t->by_blas ? t->by_blas(&t->s) : solve_by_lapack(drop_in, t);
}

/* One-based, along the diagonal as it is stored; or 0. */
static int64_t first_zero_pivot(const struct system *s)
{
    for (int64_t i = 0; i < s->order && s->v.diag != BLATRS_UNIT; i++)
        if (get(s->p, s->a, i + i * s->lda) == 0)
            return i + 1;
    return 0;
}

static bool is_right(const struct trial *t, const struct answer *answer)
{
    const struct product *product = t->has_factors ? &t->product : NULL;
    if (!t->unscaled)
        return product_keeps_promises(&t->s, product, answer);
    const int64_t info = product || t->by_blas ? 0 : first_zero_pivot(&t->s);
    if (answer->result != info)
        return tap_fail("INFO is %d, expected %" PRId64, answer->result, info);
    return info > 0 ? memcmp(answer->x, t->s.b, (size_t)(t->s.b_count * t->s.p->size)) == 0
                    : has_ieee_values(&t->s, product, answer);
}

/* Wide systems repeat their first few columns. */
static bool ignores_position(const struct system *s, const struct answer *answer)
{
    for (int64_t column = 1; column < s->columns; column++) {
        int64_t model = 0;
        while (model < column && model < 8 && !same_input(s, model, column))
            model++;
        if (model < 8 && !same_output(s, answer, model, answer, column))
            return tap_fail("the equal columns %" PRId64 " and %" PRId64 " get other bits", model,
                            column);
    }
    return true;
}

/* One column keeps its bits when all the others become zero, or ones, or so hostile that they go to
 * another tier: huge, subnormal, or NaN. */
static bool ignores_neighbours(const struct trial *t, const struct answer *before, uint64_t *random)
{
    const struct system *s = &t->s;
    const int64_t kept = random_between(random, 0, s->columns - 1);
    const number fillers[] = {0, 1, s->p->largest, s->p->smallest, NAN};
    const number filler = fillers[random_between(random, 0, COUNT(fillers) - 1)];
    for (int64_t column = 0; column < s->columns; column++)
        for (int64_t i = 0; i < s->order && column != kept; i++)
            set_b(s, i, column, filler);
    struct answer after = solve_trial(t, 1);
    const bool same = same_output(s, &after, kept, before, kept);
    free_answer(&after);
    return same || tap_fail("column %" PRId64 " depends on its neighbours", kept);
}

bool passes_trial(const struct trial *t, int fewest_threads, int most_threads, uint64_t *random)
{
    const struct system *s = &t->s;
    const size_t a_bytes = (size_t)(s->a_count * s->p->size);
    void *a = memcpy(allocate(s->a_count, s->p->size), s->a, a_bytes);
    struct answer serial = solve_trial(t, 1);
    digest(s->p, serial.x, s->b_count);
    bool passed = is_right(t, &serial) && ignores_position(s, &serial);
    for (int threads = fewest_threads; threads <= most_threads && passed; threads++) {
        struct answer threaded = solve_trial(t, threads);
        passed = same_bits(s, &serial, &threaded) ||
                 tap_fail("%d threads give other bits than one", threads);
        free_answer(&threaded);
    }
    passed = passed && (s->columns == 1 || ignores_neighbours(t, &serial, random));
    if (memcmp(a, s->a, a_bytes) != 0)
        passed = tap_fail("A was written");
    if (!passed) {
        describe_system(s);
        tap_fail("%s, %s",
                 t->by_blas    ? "by the BLAS"
                 : t->unscaled ? "without a scale"
                               : "native",
                 !t->has_factors                    ? "one triangle"
                 : t->product.tridiagonal.is_ldl    ? "tridiagonal LDL"
                 : t->product.tridiagonal.is_wanted ? "tridiagonal LU"
                 : t->product.indefinite            ? indefinite_name(&t->product, "trs")
                 : t->product.pivots                ? t->product.ab ? "band LU" : "LU"
                 : t->product.ab                    ? "band Cholesky"
                                                    : "Cholesky");
    }
    free(a);
    free_answer(&serial);
    return passed;
}
