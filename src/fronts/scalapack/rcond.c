/* P?GECON, P?POCON and P?TRCON. They need neither workspace, and accept any, but a query gets
 * ScaLAPACK's sizes. */
#include "fronts/scalapack/calls.h"

#if PARTS == 1
typedef int more_work;
#else
typedef real more_work;
#endif

enum factorisation { LU, CHOLESKY, TRIANGULAR };

struct estimate_call {
    const char *routine;
    enum factorisation kind;
    blatrs_norm norm;
    blatrs_uplo uplo;
    blatrs_diag diag;
    int illegal; /* the position of the first such among the flags and N */
    const scalar *a;
    struct submatrix of_a;
    const real *anorm;
    real *rcond;
    scalar *work;
    int lwork;
    more_work *more;
    int lmore;
};

/* ScaLAPACK counts a submatrix from the start of the block that it begins in. */
static int64_t held_from_block(const struct axis *a, int64_t length)
{
    return stored_before(a, a->me, a->offset + length) -
           stored_before(a, a->me, block_start(a, block_of(a, a->offset)));
}

static void least_workspace(const struct estimate_call *c, const struct grid *grid,
                            const struct layout *l, int64_t least[2])
{
    const int64_t rows = held_from_block(&l->rows, c->of_a.rows),
                  columns = held_from_block(&l->columns, c->of_a.rows);
    const int64_t for_solves =
        larger(2, larger(l->columns.block * larger(1, divide_up(grid->rows - 1, grid->columns)),
                         columns + l->columns.block *
                                       larger(1, divide_up(grid->columns - 1, grid->rows))));
    const int64_t for_norms = (c->kind == TRIANGULAR ? 1 : 2) * columns;
    least[0] = 2 * rows + for_solves + (PARTS == 1 ? for_norms : 0);
    least[1] = larger(c->kind == LU, PARTS == 1 ? rows : for_norms);
}

static struct grid_factors factors_of(const struct estimate_call *c, const struct grid *grid,
                                      const struct layout *l)
{
    struct grid_factors f = {grid, .factors = c->kind == TRIANGULAR ? 1 : 2,
                             .infinity_norm = c->norm == BLATRS_NORM_INF};
    for (int i = 0; i < f.factors; i++) {
        /* A = L U, U^H U or L L^H. */
        const blatrs_uplo uplo = c->kind != LU ? c->uplo : i == 0 ? BLATRS_LOWER : BLATRS_UPPER;
        const blatrs_diag diag = c->kind == LU && i == 0 ? BLATRS_UNIT : c->diag;
        const bool adjoint = c->kind == CHOLESKY && (uplo == BLATRS_UPPER) == (i == 0);
        f.solves[0][i] = TYPED(grid_view)(c->a, l, uplo, diag, adjoint, adjoint);
        f.solves[1][f.factors - 1 - i] = TYPED(grid_view)(c->a, l, uplo, diag, !adjoint, !adjoint);
    }
    return f;
}

static void estimate(const struct estimate_call *c, const struct grid *grid,
                     const struct layout *layout, const struct caller *caller)
{
    /* All must take one path, so the largest ANORM counts, and a NaN above all. */
    int64_t bits = c->anorm ? (int64_t)bits_of(fabs((double)*c->anorm)) : 0;
    blatrs_largest_on_grid(grid, &bits, 1);
    const real largest = (real)double_of((uint64_t)bits), *anorm = c->anorm ? &largest : NULL;

    const struct grid_factors factors = factors_of(c, grid, layout);
    void *w = take_without_fail(TYPED(grid_rcond_bytes)(&factors));
    real rcond = 0;
    const int result = TYPED(rcond_on_grid)(&factors, anorm, &rcond, w, caller);
    give_back(grid, w);
    *c->rcond = rcond_for_hosts(result, rcond, anorm, c->of_a.rows);
}

static NOINLINE int check_and_estimate(const struct estimate_call *c, const struct grid *grid,
                                       const struct caller *caller)
{
    const int of_descriptor = c->of_a.position, of_lwork = of_descriptor + (c->anorm ? 4 : 3);
    const bool query = c->lwork == -1 || c->lmore == -1;
    struct shared_values shared = {0};
    must_share(&shared, c->kind == CHOLESKY ? (int)c->uplo : (int)c->norm, FAULT(1));
    must_share(&shared, c->kind == TRIANGULAR ? c->uplo : 0, FAULT(2));
    must_share(&shared, c->diag, FAULT(3));
    must_share(&shared, c->of_a.rows, FAULT(of_descriptor - 4));
    must_share(&shared, c->lwork == -1, FAULT(of_lwork));
    must_share(&shared, c->lmore == -1, FAULT(of_lwork + 2));
    struct layout layout;
    /* As in ScaLAPACK, the flags are looked at only once the matrix is legal. */
    int fault = first_fault(c->of_a.rows < 0 ? FAULT(of_descriptor - 4) : 0,
                            blatrs_read_layout(grid, &c->of_a, &layout, &shared));
    if (!fault) {
        int64_t least[2];
        least_workspace(c, grid, &layout, least);
        if (c->lwork != 0)
            report_size(c->work, least[0]);
        if (c->lmore != 0)
            *c->more = PARTS == 1 ? (more_work)least[1] : (more_work)size_as_real(least[1]);
        fault = c->illegal                  ? FAULT(c->illegal)
                : c->anorm && *c->anorm < 0 ? FAULT(of_descriptor + 1)
                : c->lwork < 0 && !query    ? FAULT(of_lwork)
                : c->lmore < 0 && !query    ? FAULT(of_lwork + 2)
                                            : 0;
    }
    fault = blatrs_agree(grid, fault, &shared);
    if (!fault && !query && !blatrs_has_failed(grid))
        estimate(c, grid, &layout, caller);
    return fault;
}

static int run_estimate(const struct estimate_call *c)
{
    const int context = c->of_a.descriptor[DESCRIPTOR_CONTEXT];
    struct grid grid;
    if (!blatrs_join_grid(&grid, c->of_a.descriptor, NULL))
        return report_fault(context, c->routine, fault_of_context(c->of_a.position));
    const struct caller caller = enter_drop_in();
    const int fault = check_and_estimate(c, &grid, &caller);
    leave_library(&caller);
    if (blatrs_leave_grid(&grid))
        return report_fault(context, c->routine, fault);
    *c->rcond = 0;
    return INFO_OF_FAILURE;
}

/* NOLINTBEGIN(readability-non-const-parameter): the outputs are written through a struct
 * estimate_call */

#define MATRIX const int *n, const scalar *a, const int *ia, const int *ja, const int *desca
#define OUTPUTS \
    real *rcond, scalar *work, const int *lwork, more_work *more, const int *lmore, int *info

BLATRS_EXPORT void ROUTINE(gecon)(const char *norm, MATRIX, const real *anorm, OUTPUTS);
BLATRS_EXPORT void ROUTINE(pocon)(const char *uplo, MATRIX, const real *anorm, OUTPUTS);
BLATRS_EXPORT void ROUTINE(trcon)(const char *norm, const char *uplo, const char *diag, MATRIX,
                                  OUTPUTS);

#define ESTIMATE_CALL(name, kind, norm, uplo, diag, illegal, of_descriptor, anorm)           \
    (struct estimate_call)                                                                   \
    {                                                                                        \
        NAME("P", name), kind, norm, uplo, diag, illegal, a,                                 \
            {*n, *n, *ia, *ja, desca, of_descriptor, (of_descriptor)-4}, anorm, rcond, work, \
            *lwork, more, *lmore                                                             \
    }

void ROUTINE(gecon)(const char *norm, MATRIX, const real *anorm, OUTPUTS)
{
    note_call(__func__);
    const int illegal = !is_norm(norm_of(norm)) ? 1 : *n < 0 ? 2 : 0;
    *info = run_estimate(&ESTIMATE_CALL("GECON", LU, norm_of(norm), BLATRS_UPPER, BLATRS_NON_UNIT,
                                        illegal, 6, anorm));
}

void ROUTINE(pocon)(const char *uplo, MATRIX, const real *anorm, OUTPUTS)
{
    note_call(__func__);
    const int illegal = !is_uplo(uplo_of(uplo)) ? 1 : *n < 0 ? 2 : 0;
    *info = run_estimate(&ESTIMATE_CALL("POCON", CHOLESKY, BLATRS_NORM_ONE, uplo_of(uplo),
                                        BLATRS_NON_UNIT, illegal, 6, anorm));
}

void ROUTINE(trcon)(const char *norm, const char *uplo, const char *diag, MATRIX, OUTPUTS)
{
    note_call(__func__);
    const int illegal = first_illegal_of_trcon(norm, uplo, diag, *n);
    *info = run_estimate(&ESTIMATE_CALL("TRCON", TRIANGULAR, norm_of(norm), uplo_of(uplo),
                                        diag_of(diag), illegal, 8, NULL));
}

/* NOLINTEND(readability-non-const-parameter) */
