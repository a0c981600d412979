/* Bands in the plain tier. Solutions that decay are left to the sweep, so every row must be large.
 * Only the parts of a complex one may be zero, as long as none can have become so. */
#include "factors/kinds.h"

enum { BAND_ROWS_BETWEEN_CHECKS = 1024 };

/* For each column, over all the factors so far. */
struct band_sizes {
    real *smallest, *smallest_nonzero;
};

/* Returns whether any column is still `solved`. */
static bool solve_with_band(const struct factor *f, const struct panel *panel, struct block x,
                            int64_t columns, struct band_sizes sizes, int64_t *solved)
{
    const struct triangle *t = &f->t;
    const struct panel_kernels *kernels = panel->method.panel_kernels;
    const struct extremes *e = &panel->extremes;
    const int64_t padded = round_up(columns, kernels->column_unit);
    /* Interchanges can move a row into those that have been checked. */
    const int64_t rows = f->pivots.at ? t->order : BAND_ROWS_BETWEEN_CHECKS;
    bool any = true;
    for (int64_t first = 0, end; first < t->order && any; first = end) {
        end = smaller(t->order, first + rows);
        kernels->solve_band(&(struct band_solve){t, padded, x, first, end, f->pivots});
        kernels->measure(end - first, padded, as_const(block_from(x, first, 0)), e);
        const struct triangle block = diagonal_block(t, first, end - first);
        const struct limits limits =
            allow_for_pivots(widest_limits(NO_WITNESS), measure_pivots(&block), SOLUTION);
        any = false;
        for (int64_t c = 0; c < columns; c++) {
            /* Complex zeros wait for the survey, at the end. */
            const real least = (PARTS == 1 ? e->smallest : e->smallest_nonzero)[c * PARTS];
            solved[c] &= answer_stands(&limits, (struct answer_sizes){e->total[c * PARTS], least});
            sizes.smallest[c] = real_min(sizes.smallest[c], e->smallest[c * PARTS]);
            sizes.smallest_nonzero[c] = real_min(sizes.smallest_nonzero[c], least);
            any |= solved[c] != 0;
        }
    }
    return any;
}

static bool has_exact_zeros(const struct factor *f, int factors, struct shared_survey *surveys,
                            struct block b, real nonzero)
{
    nonzero = real_min(nonzero, measure_column(b, f->t.order).smallest_nonzero);
    struct limits limits = widest_limits(SURVEY_OF_T);
    for (int factor = 0; factor < factors; factor++) {
        limits.t = &f[factor].t;
        limits.survey = &surveys[factor];
        if (!answer_stands(&limits, (struct answer_sizes){0, 0, nonzero}))
            return false;
    }
    return true;
}

void TYPED(solve_bands)(const struct factor *f, int factors, struct shared_survey *surveys,
                        const struct panel *panel, struct block b, int64_t columns, int64_t *solved)
{
    const struct kernels *kernels = chosen_kernels();
    const struct band_sizes sizes = {panel->scalings.first, panel->scalings.second};
    const int64_t order = f->t.order;
    bool any = false;
    for (int64_t c = 0; c < columns; c++) {
        sizes.smallest[c] = sizes.smallest_nonzero[c] = REAL_MAX;
        /* A b that starts or ends with a zero is likely to give a solution that decays. */
        solved[c] = size_of(entry(b, 0, c)) != 0 && size_of(entry(b, order - 1, c)) != 0;
        any |= solved[c] != 0;
    }
    if (!any)
        return;
    const struct block x = rows_ascending(panel->rows, order);
    b = rows_ascending(b, order);
    if (columns % panel->method.panel_kernels->column_unit != 0)
        clear_rows(x, order);
    kernels->copy(order, columns, x, as_const(b));
    set_flushing(true);
    for (const struct factor *next = f; next < f + factors && any; next++)
        any = solve_with_band(next, panel, in_direction_of(&next->t, x, order), columns, sizes,
                              solved);
    set_flushing(false);
    for (int64_t c = 0; c < columns && PARTS == 2; c++)
        if (solved[c] && sizes.smallest[c] == 0)
            solved[c] = has_exact_zeros(f, factors, surveys, block_from(b, 0, c),
                                        sizes.smallest_nonzero[c]);
    for (int64_t first = 0, end = 0; first < columns; first = ++end) {
        while (end < columns && solved[end])
            end++;
        if (end > first)
            kernels->copy(order, end - first, block_from(b, 0, first),
                          as_const(block_from(x, 0, first)));
    }
}
