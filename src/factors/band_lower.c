/* The L of a band LU. Its interchanges carry rows across any tile's edge, so it is swept at one
 * exponent. Partial pivoting leaves it little growth; a column with too much is abandoned. */
#include "factors/kinds.h"

static void solve_perturbed(const struct panel *panel, struct integers pivots)
{
    const struct triangle *t = &panel->t;
    real factors[LONGEST_TILE];
    /* Every row must have its error before any moves. */
    for (int solves = 0; solves < 2; solves++) {
        for (int64_t first = 0, end; first < t->order; first = end) {
            end = smaller(t->order, first + LONGEST_TILE);
            const struct triangle part = diagonal_block(t, first, end - first);
            TYPED(perturb)
            (panel, &part, first, solves ? (struct block){NULL} : rows_from(panel, first), factors);
            if (solves)
                panel->method.panel_kernels->solve_band(
                    &(struct band_solve){t, 1, panel->rows, first, end, pivots, factors});
        }
    }
}

static struct sweep_report sweep_band_lower(const struct factor *f, struct panel *panel,
                                            struct sweep_request request)
{
    (void)request;
    const struct panel_kernels *kernels = panel->method.panel_kernels;
    const int64_t order = panel->t.order;
    TYPED(enter_rows)(panel, panel->rows, order);
    begin_flushing(panel);
    if (panel->probe)
        solve_perturbed(panel, f->pivots);
    else
        kernels->solve_band(&(struct band_solve){&panel->t, panel->padded_columns, panel->rows, 0,
                                                 order, f->pivots});
    end_flushing(panel);
    return TYPED(end_whole_sweep)(panel);
}

static void band_lower_by_terms(const struct factor *f, const struct pivot_rule *rule,
                                struct scalar_column x, struct rows rows)
{
    const struct triangle *t = &f->t;
    for (int64_t i = rows.first; i < rows.end; i++) {
        if (!interchanges_first(t))
            TYPED(substitute_by_terms)(t, rule, x, (struct rows){i, i + 1});
        x.interchange(x.column, i, interchanged_row(t, f->pivots, i));
        for (int64_t k = i + 1; interchanges_first(t) && k <= smaller(i + t->band, t->order - 1);
             k++)
            subtract_terms_in_place(rule, x, t, k, i, i + 1);
    }
}

const struct factor_methods TYPED(band_lower_methods) = {.sweep = sweep_band_lower,
                                                         .solve_widely = widely_by_terms,
                                                         .solve_by_terms = band_lower_by_terms};
