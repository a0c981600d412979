/* ?LATRS, ?LATRS3 and ?LATBS: LAPACK's arguments, checked in LAPACK's order, on the one solver. */
#include "fronts/lapack/fortran.h"

#include "solve/route.h"

struct column_norms {
    struct triangle t;
    real *cnorm;
};

static void sum_columns(void *context, int64_t first, int64_t end, int thread)
{
    const struct column_norms *c = context;
    const struct kernels *kernels = chosen_kernels();
    const int64_t order = c->t.order;
    (void)thread;
    for (int64_t j = first * PASS_COLUMNS; j < smaller(order, end * PASS_COLUMNS); j++) {
        const struct run run = off_diagonal_run(&c->t, j);
        c->cnorm[c->t.entries.row_step < 0 ? order - 1 - j : j] =
            kernels->sum_of_magnitudes(run.count * PARTS, run.lowest_address);
    }
}

static NOINLINE void compute_column_norms(const struct stored_triangle *a, real *cnorm,
                                          const struct caller *caller)
{
    struct column_norms c = {lower_view(a, false, false)};
    c.cnorm = cnorm;
    blatrs_run_copied_loop(threads_for_a_pass(&c.t, caller),
                           (struct loop){sum_columns, &c, divide_up(c.t.order, PASS_COLUMNS)},
                           sizeof c, caller);
}

static void solve(struct stored_triangle a, const char *trans, const char *normin, scalar *x,
                  int64_t ldx, int64_t nrhs, real *scale, real *cnorm)
{
    struct problem problem;
    pose_problem(&problem, one_triangle(view_of_op(&a, trans_of(trans))), x, ldx, true, nrhs);
    problem.scale = scale;
    const struct caller caller = enter_drop_in();
    if (is_flag(normin, 'N'))
        compute_column_norms(&a, cnorm, &caller);
    (void)TYPED(solve_without_fail)(&problem, &caller);
    leave_library(&caller);
}

void ROUTINE(latrs)(const char *uplo, const char *trans, const char *diag, const char *normin,
                    const integer *n, const scalar *a, const integer *lda, scalar *x, real *scale,
                    real *cnorm, integer *info)
{
    note_call(__func__);
    int illegal = first_illegal_of_latrs(uplo, trans, diag, normin, *n);
    if (!illegal && !is_leading_dimension(*lda, *n, *n))
        illegal = 7;
    if (accept(NAME("", "LATRS"), illegal, info))
        solve(stored_by_columns(uplo_of(uplo), diag_of(diag), *n, a, *lda), trans, normin, x, *n, 1,
              scale, cnorm);
}

void ROUTINE(latrs3)(const char *uplo, const char *trans, const char *diag, const char *normin,
                     const integer *n, const integer *nrhs, const scalar *a, const integer *lda,
                     scalar *x, const integer *ldx, real *scale, real *cnorm, real *work,
                     const integer *lwork, integer *info)
{
    note_call(__func__);
    const bool query = *lwork == -1;
    int illegal = first_illegal_of_latrs(uplo, trans, diag, normin, *n);
    if (!illegal)
        illegal = *nrhs < 0                                ? 6
                  : !is_leading_dimension(*lda, *n, *n)    ? 8
                  : !is_leading_dimension(*ldx, *n, *nrhs) ? 10
                  : *lwork < 1 && !query                   ? 14
                                                           : 0;
    if (!accept(NAME("", "LATRS3"), illegal, info))
        return;
    if (!query)
        solve(stored_by_columns(uplo_of(uplo), diag_of(diag), *n, a, *lda), trans, normin, x, *ldx,
              *nrhs, scale, cnorm);
    work[0] = 1;
}

void ROUTINE(latbs)(const char *uplo, const char *trans, const char *diag, const char *normin,
                    const integer *n, const integer *kd, const scalar *ab, const integer *ldab,
                    scalar *x, real *scale, real *cnorm, integer *info)
{
    note_call(__func__);
    int illegal = first_illegal_of_latrs(uplo, trans, diag, normin, *n);
    if (!illegal)
        illegal = *kd < 0 ? 6 : !is_band_dimension(*ldab, *kd, *n) ? 8 : 0;
    if (accept(NAME("", "LATBS"), illegal, info))
        solve(stored_band(uplo_of(uplo), diag_of(diag), *n, *kd, ab, *ldab), trans, normin, x, *n,
              1, scale, cnorm);
}

ALSO_FOR_WHEELS(latrs)
ALSO_FOR_WHEELS(latrs3)
ALSO_FOR_WHEELS(latbs)
