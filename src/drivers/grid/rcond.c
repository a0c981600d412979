/* The one estimator, on a grid. Every process keeps the few probes whole, and so decides alike. */
#include "drivers/grid/problem.h"
#include "host/memory.h"

struct inverse {
    const struct grid_factors *a;
    const struct caller *caller;
    struct search search;
    int64_t *records, *gained;
    real *probe_block;
    double *sums;
    void *workspace;
};

/* The solver sees the probes as a matrix that lies on the first process. */
static struct grid_problem problem_for(const struct grid_factors *a, const struct grid_triangle *t,
                                       real *x, int64_t count)
{
    const struct grid *grid = a->grid;
    const int64_t order = t->local.order;
    const struct layout layout = {{0, order, 1, 1, 0, 1, 1, grid->row, grid->columns},
                                  {0, count, 1, 1, 0, 1, 1, grid->column, 1},
                                  order};
    struct grid_problem p = {grid, *t, .columns = count, .goal = DIRECTION};
    p.b = x ? TYPED(grid_sides)((scalar *)x, &layout, true, t)
            : (struct grid_block){layout.rows, layout.columns};
    return p;
}

static int apply_inverse(void *context, bool adjoint, const struct probes *probes)
{
    const struct inverse *m = context;
    const struct grid_factors *a = m->a;
    for (int64_t j = 0; j < probes->count; j++)
        probes->exponent[j] = 0;
    for (int factor = 0; factor < a->factors; factor++) {
        struct grid_problem p = problem_for(a, &a->solves[adjoint != a->infinity_norm][factor],
                                            probes->x, probes->count);
        p.exponent = m->gained;
        const int result = TYPED(solve_on_grid)(&p, m->workspace, m->caller);
        if (result != BLATRS_OK)
            return result;
        for (int64_t j = 0; j < probes->count; j++)
            probes->exponent[j] += m->gained[j];
    }
    blatrs_broadcast(a->grid, 0, probes->x,
                     (size_t)(probes->order * probes->count) * sizeof(scalar));
    return blatrs_has_failed(a->grid) ? BLATRS_MPI_FAILED : BLATRS_OK;
}

static size_t lay_out_estimate(struct inverse *m, void *memory)
{
    const int64_t order = m->a->solves[0][0].local.order;
    struct arena arena = {memory, 0};
    m->search = TYPED(thorough_search)(order, 0);
    m->records = take(&arena, 1, TYPED(record_bytes)(order, m->search));
    m->gained = take(&arena, 1, TYPED(record_bytes)(order, m->search));
    m->probe_block = take(&arena, 1, TYPED(probe_block_bytes)(order, m->search));
    m->sums = take(&arena, m->a->factors == 1 ? order : 0, sizeof *m->sums);
    size_t most = 0;
    for (int i = 0; i < 2 * m->a->factors; i++) {
        const struct grid_problem p =
            problem_for(m->a, &m->a->solves[i % 2][i / 2], NULL, probe_count(order, m->search));
        most = (size_t)larger((int64_t)most, (int64_t)TYPED(grid_workspace_bytes)(&p));
    }
    m->workspace = take(&arena, 1, most);
    return arena.used;
}

size_t TYPED(grid_rcond_bytes)(const struct grid_factors *a)
{
    return lay_out_estimate(&(struct inverse){a}, NULL);
}

/* With the largest entry brought to 1, no square or sum overflows. */
static struct wide_real triangle_norm(const struct inverse *m)
{
    const struct grid_triangle *t = &m->a->solves[m->a->infinity_norm][0];
    const int64_t peak = magnitude((double)largest_entry(TYPED(survey_on_grid)(m->a->grid, t)));
    TYPED(sum_columns_on_grid)(m->a->grid, t, true, -peak, m->sums);
    double norm = 0;
    for (int64_t j = 0; j < t->local.order; j++)
        norm = m->sums[j] > norm ? m->sums[j] : norm;
    return wide_real_of(norm, (double)peak);
}

int TYPED(rcond_on_grid)(const struct grid_factors *a, const real *anorm, real *rcond,
                         void *workspace, const struct caller *caller)
{
    const int64_t order = a->solves[0][0].local.order;
    if (order == 0 || (anorm && !(*anorm > 0 && *anorm <= REAL_MAX)))
        return BLATRS_SINGULAR;
    struct inverse m = {a, caller};
    (void)lay_out_estimate(&m, workspace);
    struct wide_real inverse_norm;
    const int result = TYPED(estimate_norm)(&(struct linear_map){order, apply_inverse, &m},
                                            m.search, m.records, m.probe_block, &inverse_norm);
    if (result == BLATRS_OK)
        *rcond = reciprocal_of_product(anorm ? wide_real_of((double)*anorm, 0) : triangle_norm(&m),
                                       inverse_norm);
    return result;
}
