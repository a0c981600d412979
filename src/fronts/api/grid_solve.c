/* blatrs_p?solve */
#include "blatrs_mpi.h"
#include "drivers/grid/problem.h"
#include "fronts/api/arguments.h"
#include "host/memory.h"

#include <stdlib.h>

enum { OF_A = 7, OF_DESCA = 10, OF_B = 11, OF_DESCB = 14, OF_SCALE = 15, OF_OPTIONS = 17 };

static int allocate_and_solve(const struct grid_problem *p, const blatrs_options *options)
{
    void *workspace = blatrs_allocate(TYPED(grid_workspace_bytes)(p));
    int64_t any_failed = !workspace;
    blatrs_largest_on_grid(p->grid, &any_failed, 1);
    int result = BLATRS_NO_MEMORY;
    if (!any_failed && !blatrs_has_failed(p->grid)) {
        const struct caller caller = enter_library(options);
        result = TYPED(solve_on_grid)(p, workspace, &caller);
        leave_library(&caller);
    }
    if (result != BLATRS_MPI_FAILED) /* or MPI may still be using it */
        free(workspace);
    return result;
}

int JOIN(blatrs_p, LETTER, solve)(blatrs_side side, blatrs_uplo uplo, blatrs_trans trans,
                                  blatrs_diag diag, int64_t m, int64_t n, const scalar *a,
                                  int64_t ia, int64_t ja, const int *desca, scalar *b, int64_t ib,
                                  int64_t jb, const int *descb, real *scale, int64_t *exponent,
                                  const blatrs_options *options)
{
    note_call(__func__);
    struct grid grid;
    if (!blatrs_join_grid(&grid, desca, descb))
        return -OF_DESCA;

    const bool left = side == BLATRS_LEFT;
    const int64_t order = left ? m : n, columns = left ? n : m;
    const int64_t leading[] = {side, uplo, trans, diag, m, n};
    const bool legal[] = {is_side(side),
                          is_uplo(uplo),
                          is_trans(trans),
                          is_diag(diag),
                          left ? m >= 0 : is_count_of_scales(m),
                          left ? is_count_of_scales(n) : n >= 0};
    struct shared_values shared = {0};
    int fault = 0;
    for (int i = 0; i < (int)(sizeof legal / sizeof *legal); i++) {
        must_share(&shared, leading[i], FAULT(i + 1));
        fault = first_fault(fault, legal[i] ? 0 : FAULT(i + 1));
    }
    struct layout of_a, of_b;
    const int in_a = blatrs_read_layout(
        &grid, &(struct submatrix){order, order, ia, ja, desca, OF_DESCA}, &of_a, &shared);
    const int in_b = blatrs_read_layout(&grid, &(struct submatrix){m, n, ib, jb, descb, OF_DESCB},
                                        &of_b, &shared);
    fault = fault                                ? fault
            : in_a                               ? in_a
            : !a && holds_any(&of_a)             ? FAULT(OF_A)
            : in_b                               ? in_b
            : !b && holds_any(&of_b)             ? FAULT(OF_B)
            : !scale && !exponent && columns > 0 ? FAULT(OF_SCALE)
            : !are_options(options)              ? FAULT(OF_OPTIONS)
                                                 : 0;
    int result = -(blatrs_agree(&grid, fault, &shared) / FAULT(1));
    if (result == BLATRS_OK && fault == 0 && !blatrs_has_failed(&grid)) {
        /* X op(A) = B is op(A)^T X^T = B^T. */
        struct grid_problem p = {&grid, TYPED(grid_view)(a, &of_a, uplo, diag,
                                                         (trans != BLATRS_NO_TRANS) == left,
                                                         trans == BLATRS_CONJ_TRANS)};
        p.b = TYPED(grid_sides)(b, &of_b, left, &p.t);
        p.columns = columns;
        p.scale = scale;
        p.exponent = exponent;
        result = allocate_and_solve(&p, options);
    }
    return blatrs_leave_grid(&grid) ? result : BLATRS_MPI_FAILED;
}
