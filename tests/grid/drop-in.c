/* libblatrs-scalapack on six processes, against the oracle and explicit inverses. */
#include "../support/factors.h"
#include "../support/generate.h"
#include "../support/latrs.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "spread.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef const char *flag;
typedef const int *integer;
#define MATRIX integer, const void *, integer, integer, integer
#define OUTPUTS void *, void *, integer, void *, integer, int *
typedef void latrs_routine(flag, flag, flag, flag, MATRIX, void *, integer, integer, integer,
                           void *, void *, void *);
typedef void con_routine(flag, MATRIX, const void *, OUTPUTS);
typedef void trcon_routine(flag, flag, flag, MATRIX, OUTPUTS);
latrs_routine pslatrs_, pdlatrs_, pclatrs_, pzlatrs_, pclattrs_, pzlattrs_;
con_routine psgecon_, pdgecon_, pcgecon_, pzgecon_, pspocon_, pdpocon_, pcpocon_, pzpocon_;
trcon_routine pstrcon_, pdtrcon_, pctrcon_, pztrcon_;

static int reported; /* the last position that PXERBLA was told of */

BLATRS_EXPORT void pxerbla_(const int *context, const char *routine, const int *position,
                            size_t length)
{
    reported = context && routine[0] == 'P' && length > 6 ? *position : -1;
}

/* P?LATRS leaves X in every column of the grid, which is checked and then undone. */
static bool has_copies(struct spread *x, const struct answer *answer)
{
    const int64_t size = x->p->size;
    int64_t column = 0;
    for (int64_t j = 1 - x->start[1]; j < 0; j++)
        column += local_place(x, 1, j) >= 0;
    bool same = true;
    for (int64_t i = 0; i < x->size[0] && local_place(x, 1, 0) < 0; i++) {
        if (local_place(x, 0, i) < 0)
            continue;
        char *copy = (char *)x->local + (local_place(x, 0, i) + column * x->leading) * size;
        same &= !answer || memcmp(copy, (char *)answer->x + i * size, (size_t)size) == 0;
        memset(copy, 0xff, (size_t)size);
    }
    return same;
}

static bool solves(const struct test_grid *grid, struct system s, bool by_lattrs,
                   struct answer *answer, uint64_t *random)
{
    const struct precision *p = s.p;
    const struct spread a =
        deal_out(grid, p, s.a, s.order, s.order, s.lda, SCALAPACK_LAYOUTS, random);
    struct spread x = deal_out(grid, p, s.b, s.order, 1, s.ldb, SCALAPACK_LAYOUTS, random),
                  copy = x;
    const struct latrs_call c = latrs_call_for(&s, LATRS, answer, NULL, NULL);
    const int n = (int)s.order,
              at[] = {(int)a.start[0], (int)a.start[1], (int)x.start[0], (int)x.start[1]};
    double *cnorm = by_lattrs ? allocate(n, sizeof *cnorm) : NULL,
           *expected = allocate(n, sizeof *cnorm);
    int info = 99;
#define ARGUMENTS                                                                                \
    &c.uplo, &c.trans, &c.diag, "N", &n, a.local, &at[0], &at[1], a.descriptor, x.local, &at[2], \
        &at[3], x.descriptor, answer->scale, cnorm
    if (by_lattrs)
        (p->is_single ? pclattrs_ : pzlattrs_)(ARGUMENTS, &info);
    else
        IN_PRECISION(p, p, latrs_, ARGUMENTS, NULL);
    answer->result = by_lattrs ? info : 0;

    copy.local = memcpy(allocate(x.count, p->size), x.local, (size_t)(x.count * p->size));
    if (!by_lattrs)
        (void)has_copies(&copy, NULL);
    bool passed = collect(&copy, answer->x, s.ldb) &&
                  same_on_all(grid, answer->scale, p->real_size) &&
                  (by_lattrs || has_copies(&x, answer)) && latrs_keeps_promises(&s, answer);
    struct answer serial = solve_by_latrs(&s, LATRS, expected);
    for (int j = 0; j < n && by_lattrs; j++)
        passed &= !(fabsl(get_real(p, cnorm, j) - get_real(p, expected, j)) >
                    4 * n * p->roundoff * get_real(p, expected, j)) ||
                  get_real(p, expected, j) > p->largest / 2;
    free_answer(&serial);
    free(a.local);
    free(x.local);
    free(copy.local);
    free(cnorm);
    free(expected);
    return on_all(grid, passed);
}

/* Where a scale underflows its exponent is taken from the serial solver, so nothing may cancel. */
static bool solves_random_systems(const struct test_grid *grid, const struct precision *p)
{
    static const enum kind kinds[] = {BENIGN,      DECAY,      VALLEYS, DECAY_THEN_GROWTH,
                                      ZERO_PIVOTS, NONFINITE_A};
    bool passed = true;
    for (int i = 0; i < 2 * LAPACK_VARIANTS && passed; i++) {
        uint64_t random = (uint64_t)i;
        struct system s =
            new_system(p, lapack_variant(i / 2), random_between(&random, 1, 120), 1, 0);
        generate(&s, kinds[i % 7 % COUNT(kinds)], &random);
        struct answer answer = new_answer(&s);
        passed =
            solves(grid, s, p->is_complex && i % 2, &answer, &random) || tap_fail("seed %d", i);
        free_answer(&answer);
        free_system(&s);
    }
    return passed;
}

/* Asks for the workspace, and gives that less `shortfall`. Returns INFO. */
static int estimate(const struct test_grid *grid, const struct factors *f, int shortfall,
                    void *rcond, uint64_t *random)
{
    const struct spread a =
        deal_out(grid, f->p, f->a, f->order, f->order, f->lda, SCALAPACK_LAYOUTS, random);
    const int n = (int)f->order, i = (int)a.start[0], j = (int)a.start[1];
    flag norm = f->norm == BLATRS_NORM_ONE ? "1" : "I", uplo = f->uplo == BLATRS_UPPER ? "U" : "L",
         diag = f->diag == BLATRS_UNIT ? "U" : "N";
    double work[2], more[1] = {0}; /* only the first entry of either is ever written */
    int lwork = -1, lmore = -1, info = 0;
    for (int pass = 0; pass < 2 && info == 0; pass++) {
#define REST &n, a.local, &i, &j, a.descriptor
#define RESULTS rcond, work, &lwork, more, &lmore, &info
        if (f->kind == TRIANGULAR)
            IN_PRECISION(f->p, p, trcon_, norm, uplo, diag, REST, RESULTS);
        else if (f->kind == LU)
            IN_PRECISION(f->p, p, gecon_, norm, REST, f->anorm, RESULTS);
        else
            IN_PRECISION(f->p, p, pocon_, uplo, REST, f->anorm, RESULTS);
        lwork = (int)get_real(f->p, work, 0) - shortfall;
        memcpy(&lmore, more, sizeof lmore);
        lmore = f->p->is_complex ? (int)get_real(f->p, more, 0) : lmore;
    }
    free(a.local);
    return info;
}

static bool expect(const struct test_grid *grid, const struct factors *f, long double truth,
                   long double excess, uint64_t *random)
{
    const long double slack = 4 * (long double)(f->order + 2) * f->p->roundoff;
    double out[1] = {0};
    const int info = estimate(grid, f, 0, out, random);
    const long double rcond = get_real(f->p, out, 0);
    return (same_on_all(grid, out, sizeof out) && info == 0 && rcond >= truth * (1 - slack) &&
            rcond <= truth * excess * (1 + slack)) ||
           tap_fail("kind %d, order %" PRId64 ": INFO %d and rcond %Lg, expected %Lg", f->kind,
                    f->order, info, rcond, truth);
}

static bool estimates(const struct test_grid *grid, const struct precision *p)
{
    bool passed = true;
    for (int i = 0; i < 4 * FACTORISATIONS && passed; i++) {
        uint64_t random = (uint64_t)i + 100 * (uint64_t)grid->extent[0];
        const enum factorisation kind = (enum factorisation)(i % FACTORISATIONS);
        struct factors f = new_factors(p, kind, 2 * (int)random_between(&random, 0, 7),
                                       random_between(&random, 2, 110), 0);
        set_random_factors(&f, i % 2 ? p->highest - 12 : 0, &random);
        put_real(p, f.anorm, 0, norm_of_product(&f));
        const long double anorm =
            kind == TRIANGULAR ? norm_of_product(&f) : get_real(p, f.anorm, 0);
        passed =
            expect(grid, &f, 1 / (anorm * norm_of_inverse(&f)), f.order <= 64 ? 1 : 1.5, &random);

        /* Too little workspace will do, but a negative size on one process is refused on all. */
        double rcond = 77;
        const int position = kind == TRIANGULAR ? 11 : 10,
                  is_first = grid->me[0] + grid->me[1] == 0;
        passed &= estimate(grid, &f, is_first * 1000000, &rcond, &random) == -position &&
                  reported == position && rcond == 77;
        passed &= estimate(grid, &f, 2, &rcond, &random) == 0 && rcond != 77;
        set_factor_entry(&f, 0, f.order - 1, NAN);
        set_factor_entry(&f, f.order - 1, 0, NAN);
        passed &= expect(grid, &f, 0, 1, &random);
        free(f.a);
        passed = on_all(grid, passed);
    }
    return passed;
}

/* 2^-950 times upper bidiagonal (1, -2), and b = e(100). */
static bool known_answer(const struct test_grid *grid)
{
    uint64_t random = 9;
    struct system s = new_system(precision_named('d'), variant_number(0), 100, 1, 0);
    set_triangle(&s, 0x1p-950, 0);
    for (int64_t i = 0; i < s.order; i++) {
        set_coefficient(&s, i, i - (i > 0), i > 0 ? -0x1p-949 : 0x1p-950);
        set_b(&s, i, 0, i == 0);
    }
    struct answer answer = new_answer(&s);
    const struct factors f = {
        s.p, TRIANGULAR, BLATRS_COL_MAJOR, BLATRS_NORM_ONE, BLATRS_UPPER, BLATRS_NON_UNIT, 100,
        100, s.a};
    const bool passed = solves(grid, s, false, &answer, &random) &&
                        get(s.p, answer.x, 0) == 0x1p970 && answer.exponent[0] == -79 &&
                        expect(grid, &f, 0x1p-100L / 3, 1, &random);
    free_answer(&answer);
    free_system(&s);
    return passed;
}

int main(int argc, char **argv)
{
    static const int shapes[][2] = {{1, 1}, {1, 3}, {2, 2}, {3, 2}};
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int i = 0; i < COUNT(shapes); i++) {
        struct test_grid grid = new_grid(shapes[i][0], shapes[i][1]);
        const bool out = grid.context < 0;
        EACH_PRECISION (p) {
            report(out || solves_random_systems(&grid, p), "p%clatrs_ on %d x %d", p->letter,
                   shapes[i][0], shapes[i][1]);
            report(out || estimates(&grid, p), "p%c estimators on %d x %d", p->letter, shapes[i][0],
                   shapes[i][1]);
        }
        report(out || known_answer(&grid), "a solution that overflows on %d x %d", shapes[i][0],
               shapes[i][1]);
        free_grid(&grid);
    }
    MPI_Finalize();
    return rank == 0 ? tap_done() : 0;
}
