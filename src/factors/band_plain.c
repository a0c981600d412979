/* Bands in the plain tier. In a first attempt every row must be large. Only the parts of a complex
 * one may be zero, as long as none can have become so. Where the factors are dominant, as in
 * implicit time steps, solutions that decay get a second attempt, for which they are raised. */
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
            allow_for_pivots(widest_limits(NO_WITNESS), measure_pivots(&block));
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

/* Some columns of B, and their place in workspace. The rows of both ascend in memory. */
struct band_columns {
    const struct factor *f;
    int factors;
    const struct panel *panel;
    struct block b, x;
    int64_t columns;
};

static void load_band_columns(const struct band_columns *s)
{
    if (s->columns % s->panel->method.panel_kernels->column_unit != 0)
        clear_rows(s->x, s->f->t.order);
    chosen_kernels()->copy(s->f->t.order, s->columns, s->x, as_const(s->b));
}

static void store_band_columns(const struct band_columns *s, const int64_t *solved, int64_t attempt)
{
    for (int64_t first = 0, end = 0; first < s->columns; first = ++end) {
        while (end < s->columns && solved[end] == attempt)
            end++;
        if (end > first)
            chosen_kernels()->copy(s->f->t.order, end - first, block_from(s->b, 0, first),
                                   as_const(block_from(s->x, 0, first)));
    }
}

enum { AS_GIVEN = 1, RAISED = 2 }; /* what `solved` holds */

static void solve_as_given(const struct band_columns *s, struct shared_survey *surveys,
                           int64_t *solved)
{
    const struct band_sizes sizes = {s->panel->scalings.first, s->panel->scalings.second};
    const int64_t order = s->f->t.order;
    bool any = false;
    for (int64_t c = 0; c < s->columns; c++) {
        sizes.smallest[c] = sizes.smallest_nonzero[c] = REAL_MAX;
        /* A b that starts or ends with a zero is likely to give a solution that decays. */
        solved[c] = size_of(entry(s->b, 0, c)) != 0 && size_of(entry(s->b, order - 1, c)) != 0;
        any |= solved[c] != 0;
    }
    if (!any)
        return;
    load_band_columns(s);
    set_flushing(true);
    for (const struct factor *f = s->f; f < s->f + s->factors && any; f++)
        any = solve_with_band(f, s->panel, in_direction_of(&f->t, s->x, order), s->columns, sizes,
                              solved);
    set_flushing(false);
    for (int64_t c = 0; c < s->columns && PARTS == 2; c++)
        if (solved[c] && sizes.smallest[c] == 0)
            solved[c] = has_exact_zeros(s->f, s->factors, surveys, block_from(s->b, 0, c),
                                        sizes.smallest_nonzero[c]);
    store_band_columns(s, solved, AS_GIVEN);
}

static void scale_band_columns(const struct band_columns *s, int64_t padded, int64_t exponent)
{
    const struct lane_scalings scalings = s->panel->scalings;
    for (int64_t lane = 0; lane < padded * PARTS; lane++) {
        scalings.first[lane] = scaling_by(exponent).first;
        scalings.second[lane] = scaling_by(exponent).second;
    }
    s->panel->method.panel_kernels->scale(s->f->t.order, padded, s->x, as_const(s->x), scalings);
}

static bool moves_rows(const struct factor *f)
{
    for (int64_t i = 0; f->pivots.at && i < f->t.order; i++)
        if (interchanged_row(&f->t, f->pivots, i) != i)
            return true;
    return false;
}

static void solve_raised(const struct band_columns *s, int64_t *solved)
{
    const struct factor *last = s->f + s->factors - 1;
    if (moves_rows(s->f) || moves_rows(last))
        return;
    const int64_t exponent =
        TYPED(exponent_that_hides_losses)(&s->f->t, last > s->f ? &last->t : NULL);
    if (exponent >= MAX_EXPONENT)
        return;
    const struct panel_kernels *kernels = s->panel->method.panel_kernels;
    const int64_t order = s->f->t.order, padded = round_up(s->columns, kernels->column_unit);
    load_band_columns(s);
    scale_band_columns(s, padded, exponent);
    set_flushing(true);
    for (const struct factor *f = s->f; f <= last; f++)
        kernels->solve_band(&(struct band_solve){&f->t, padded, in_direction_of(&f->t, s->x, order),
                                                 0, order, f->pivots});
    set_flushing(false);
    const struct extremes *e = &s->panel->extremes;
    const struct limits limits = raised_limits(exponent);
    kernels->measure(order, padded, as_const(s->x), e);
    for (int64_t c = 0; c < s->columns; c++)
        if (!solved[c] && answer_stands(&limits, (struct answer_sizes){e->total[c * PARTS]}))
            solved[c] = RAISED;
    scale_band_columns(s, padded, -exponent);
    store_band_columns(s, solved, RAISED);
}

void TYPED(solve_bands)(const struct factor *f, int factors, struct shared_survey *surveys,
                        enum goal goal, const struct panel *panel, struct block b, int64_t columns,
                        int64_t *solved)
{
    const int64_t order = f->t.order;
    const struct band_columns s = {
        f, factors, panel, rows_ascending(b, order), rows_ascending(panel->rows, order), columns};
    solve_as_given(&s, surveys, solved);
    int64_t first_left = 0;
    while (first_left < columns && solved[first_left])
        first_left++;
    /* What a direction keeps is measured from its own largest entry. */
    if (first_left < columns && goal != DIRECTION)
        solve_raised(&s, solved);
}
