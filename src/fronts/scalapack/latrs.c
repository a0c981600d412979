/* P?LATRS and P{C,Z}LATTRS. */
#include "fronts/scalapack/calls.h"

enum { OF_DESCA = 9, OF_DESCX = 13 };

struct call {
    const char *routine, *uplo, *trans, *diag, *normin;
    int n;
    const scalar *a;
    struct submatrix of_a;
    scalar *x;
    struct submatrix of_x;
    real *scale;
    real *cnorm; /* null if it is too short to be written */
    bool copies_x;
};

static NOINLINE void compute_column_norms(const struct call *c, const struct grid *grid,
                                          const struct layout *of_a)
{
    const struct grid_triangle t =
        TYPED(grid_view)(c->a, of_a, uplo_of(c->uplo), BLATRS_UNIT, false, false);
    void *w = take_without_fail((size_t)c->n * sizeof(double));
    double *sums = w;
    TYPED(sum_columns_on_grid)(grid, &t, false, 0, sums);
    for (int64_t j = 0; j < c->n; j++)
        c->cnorm[t.columns.reversed ? c->n - 1 - j : j] = (real)sums[j];
    give_back(grid, w);
}

/* The callers of P?LATRS expect X in every column of the grid, where its next column would be. */
static void copy_to_every_column(struct axis *columns, const struct grid *grid)
{
    const int64_t place = stored_before(columns, columns->me, columns->offset);
    columns->source = owner_of(columns, 0);
    columns->offset = place;
    columns->processes = 1;
    columns->copies = grid->columns;
}

static void solve(const struct call *c, const struct grid *grid, const struct layout *of_a,
                  struct layout of_x)
{
    const blatrs_trans trans = trans_of(c->trans);
    if (c->copies_x)
        copy_to_every_column(&of_x.columns, grid);
    struct grid_problem p = {grid,
                             TYPED(grid_view)(c->a, of_a, uplo_of(c->uplo), diag_of(c->diag),
                                              trans != BLATRS_NO_TRANS, trans == BLATRS_CONJ_TRANS),
                             .columns = 1, .scale = c->scale};
    p.b = TYPED(grid_sides)(c->x, &of_x, true, &p.t);
    const struct caller caller = enter_drop_in();
    if (c->cnorm && is_flag(c->normin, 'N'))
        compute_column_norms(c, grid, of_a);
    void *w = take_without_fail(TYPED(grid_workspace_bytes)(&p));
    (void)TYPED(solve_on_grid)(&p, w, &caller);
    give_back(grid, w);
    leave_library(&caller);
}

static int run(const struct call *c)
{
    const int context = c->of_a.descriptor[DESCRIPTOR_CONTEXT];
    const int illegal = first_illegal_of_latrs(c->uplo, c->trans, c->diag, c->normin, c->n);
    /* ScaLAPACK reads no descriptor then, and P?LATRS no flag either. */
    if (c->n == 0) {
        *c->scale = 1;
        return report_fault(context, c->routine, c->copies_x ? 0 : FAULT(illegal));
    }
    struct grid grid;
    if (!blatrs_join_grid(&grid, c->of_a.descriptor, c->of_x.descriptor))
        return report_fault(context, c->routine, fault_of_context(OF_DESCA));
    struct shared_values shared = {0};
    must_share(&shared, uplo_of(c->uplo), FAULT(1));
    must_share(&shared, trans_of(c->trans), FAULT(2));
    must_share(&shared, diag_of(c->diag), FAULT(3));
    must_share(&shared, is_flag(c->normin, 'N'), FAULT(4));
    must_share(&shared, c->n, FAULT(5));
    struct layout of_a, of_x;
    int fault = FAULT(illegal);
    fault = first_fault(fault, blatrs_read_layout(&grid, &c->of_a, &of_a, &shared));
    fault = first_fault(fault, blatrs_read_layout(&grid, &c->of_x, &of_x, &shared));
    fault = blatrs_agree(&grid, fault, &shared);
    if (!fault && !blatrs_has_failed(&grid))
        solve(c, &grid, &of_a, of_x);
    if (blatrs_leave_grid(&grid))
        return report_fault(context, c->routine, fault);
    *c->scale = (real)NAN;
    return INFO_OF_FAILURE;
}

/* NOLINTBEGIN(readability-non-const-parameter): the outputs are written through a struct call */

#define ARGUMENTS                                                                                  \
    const char *uplo, const char *trans, const char *diag, const char *normin, const int *n,       \
        const scalar *a, const int *ia, const int *ja, const int *desca, scalar *x, const int *ix, \
        const int *jx, const int *descx, real *scale, real *cnorm
#define CALL(name, norms, copies_x)                                                                \
    (struct call)                                                                                  \
    {                                                                                              \
        NAME("P", name), uplo, trans, diag, normin, *n, a, {*n, *n, *ia, *ja, desca, OF_DESCA}, x, \
            {*n, 1, *ix, *jx, descx, OF_DESCX}, scale, norms, copies_x                             \
    }

BLATRS_EXPORT void ROUTINE(latrs)(ARGUMENTS, scalar *work);
void ROUTINE(latrs)(ARGUMENTS, scalar *work)
{
    note_call(__func__);
    normin = "Y"; /* ScaLAPACK's never reads it */
    (void)cnorm;
    (void)work;
    (void)run(&CALL("LATRS", NULL, true));
}

#if PARTS == 2
BLATRS_EXPORT void ROUTINE(lattrs)(ARGUMENTS, int *info);
void ROUTINE(lattrs)(ARGUMENTS, int *info)
{
    note_call(__func__);
    *info = run(&CALL("LATTRS", cnorm, false));
}
#endif

/* NOLINTEND(readability-non-const-parameter) */
