/* Estimates for the matrices that users have: the drop-in's is as sharp as reference LAPACK's, the
 * native one is as sharp as the drop-in's, and neither changes with the units. */
#include "config.h"

#include "../support/factors.h"
#include "../support/random.h"
#include "../support/reference_lapack.h"

#include <inttypes.h>

enum family { ODD_COLUMN, ODD_ROW, ODD_COVARIANCE, KKT, REPEATED_VARIABLE, FAMILIES };

static const char *const family_names[FAMILIES] = {
    "stencils with an odd column", "stencils with an odd row", "covariances with an odd column",
    "KKT matrices", "covariances with a repeated variable"};

static void add(const struct factors *f, int64_t i, int64_t j, number more)
{
    put(f->p, f->a, i + j * f->lda, get(f->p, f->a, i + j * f->lda) + more);
}

static struct factors stencil(const struct precision *p, int64_t order, number beside,
                              number diagonal)
{
    const struct factors f = new_factors(p, LU, 0, order, 0);
    for (int64_t j = 0; j < order; j++)
        for (int64_t i = 0; i < order; i++)
            set_factor_entry(&f, i, j, i == j ? diagonal : llabs(i - j) == 1 ? beside : 0);
    return f;
}

static struct factors draw_matrix(const struct precision *p, enum family family, uint64_t *random)
{
    const int64_t n = random_between(random, 70, 400), odd = random_between(random, 0, n - 1);
    const long double correlation = random_uniform(random, -0.7, 0.7);
    const struct factors f =
        stencil(p, n, one_in(random, 2) ? 1 : -1, random_uniform(random, 2.5, 12));
    for (int64_t j = 0; j < n && (family == ODD_COVARIANCE || family == REPEATED_VARIABLE); j++) {
        for (int64_t i = 0; i < n; i++) {
            const bool repeats = family == REPEATED_VARIABLE;
            const int64_t distance =
                llabs((repeats && i == n / 3 ? odd : i) - (repeats && j == n / 3 ? odd : j));
            set_factor_entry(&f, i, j,
                             (distance < 40 ? powl(correlation, (long double)distance) : 0) +
                                 (i == j ? 0.01L : 0));
        }
    }
    for (int64_t i = 0; i < n && family <= ODD_COVARIANCE; i++)
        add(&f, family == ODD_ROW ? odd : i, family == ODD_ROW ? i : odd,
            make_number(random_uniform(random, -1, 1), random_uniform(random, -1, 1)));
    /* Without this the two ends would tie, and rounding would choose between them. */
    for (int64_t i = 0; i < n; i++)
        add(&f, i, i, random_uniform(random, 0, 0.01));
    for (int64_t k = n - n / 4; k < n && family == KKT; k++) {
        for (int64_t i = k - 1; i <= k + 1 && i < n; i++) {
            set_factor_entry(&f, i, k, 0);
            set_factor_entry(&f, k, i, 0);
        }
        for (int term = 0; term < 3; term++) {
            const int64_t i =
                term == 0 ? 3 * (n - 1 - k) : random_between(random, 0, n - n / 4 - 1);
            const long double weight = term == 0 ? 2 : random_uniform(random, -1, 1);
            add(&f, i, k, weight);
            add(&f, k, i, weight);
        }
    }
    return f;
}

static void factor(struct factors *f)
{
    int32_t *pivots = allocate(f->order, sizeof *pivots);
    long double norm = 0;
    for (int64_t j = 0; j < f->order; j++) {
        long double sum = 0;
        for (int64_t i = 0; i < f->order; i++)
            sum += modulus(get(f->p, f->a, i + j * f->lda));
        norm = fmaxl(norm, sum);
    }
    put_real(f->p, f->anorm, 0, norm);
    CALL_LAPACK(reference(f->p, "getrf"), INTEGER(f->order), INTEGER(f->order), f->a,
                INTEGER(f->lda), pivots, INTEGER(0));
    free(pivots);
}

/* The native one if `library` is null. */
static long double rcond_by(lapack *library, const struct factors *f)
{
    double rcond[1] = {0};
    void *work = allocate(6 * f->order, f->p->size);
    if (library)
        CALL_LAPACK(library(f->p, "gecon"), "1", INTEGER(f->order), f->a, INTEGER(f->lda), f->anorm,
                    rcond, work, (char *)work + 4 * f->order * f->p->size, INTEGER(0));
    else
        (void)estimate_rcond(f, rcond, NULL);
    free(work);
    return get_real(f->p, rcond, 0);
}

static void scale_matrix(struct factors *f, int64_t k)
{
    for (int64_t j = 0; j < f->order; j++)
        for (int64_t i = 0; i <= j; i++)
            set_factor_entry(f, i, j, scaled_number(get(f->p, f->a, i + j * f->lda), k));
    put_real(f->p, f->anorm, 0, scaled(get_real(f->p, f->anorm, 0), k));
}

/* It frees the matrix. Rounding can break a tie between columns that are nearly equal. */
static bool is_sharp(struct factors f, long double most)
{
    const long double slack = 1.02L;
    factor(&f);
    const long double of_lapack = rcond_by(reference, &f), dropped_in = rcond_by(drop_in, &f),
                      native = rcond_by(NULL, &f);
    bool passed =
        (native > 0 && dropped_in <= slack * of_lapack && native <= slack * dropped_in &&
         native <= most) ||
        tap_fail("order %" PRId64 ": LAPACK has %Lg, the drop-in %Lg, and the native routine %Lg",
                 f.order, of_lapack, dropped_in, native);
    /* Only upwards, since the least entries would not stay exact. */
    for (int step = 0; step < 3 && passed; step++) {
        scale_matrix(&f, f.p->highest * 9 / 32);
        passed = (fabsl(rcond_by(drop_in, &f) / dropped_in - 1) < 1e-3L &&
                  fabsl(rcond_by(NULL, &f) / native - 1) < 1e-3L) ||
                 tap_fail("order %" PRId64 ": rcond changes with the units", f.order);
    }
    free(f.a);
    return passed;
}

static struct factors stencil_with_wave(struct factors f, int64_t column, long double height,
                                        long double periods)
{
    for (int64_t i = 0; i < f.order; i++)
        add(&f, i, column,
            height * cosl(2 * acosl(-1) * periods * (long double)i / (long double)f.order));
    return f;
}

int main(void)
{
    if (!has_reference_lapack())
        return tap_done();
    const struct precision *d = precision_named('d');
    tap_ok(is_sharp(stencil_with_wave(stencil(d, 400, 1, 10), 200, 1, 5), 0.0016L),
           "a search that turns on the signs of tiny entries");
    tap_ok(is_sharp(stencil_with_wave(stencil(d, 128, -1, 2.5L), 0, 0.05L, 2), 0.0312L),
           "an inverse that at first seems flat");
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", 48) / 8 + 1;
    uint64_t random = (uint64_t)setting("BLATRS_TEST_SEED", 0);
    EACH_PRECISION (p) {
        for (enum family family = ODD_COLUMN; family < FAMILIES; family++) {
            int64_t misses = 0;
            for (int64_t i = 0; i < count; i++)
                misses += !is_sharp(draw_matrix(p, family, &random), 1);
            /* Where random weights miss a repeated variable, rounding decides who finds it. */
            tap_ok(misses <= (family == REPEATED_VARIABLE ? count / 3 : 0), "%c: %s", p->letter,
                   family_names[family]);
        }
    }
    return tap_done();
}
