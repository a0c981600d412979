/* The L of a band LU. Its interchanges carry rows across any tile's edge, so it is solved in one
 * piece and at one exponent. Partial pivoting leaves it little growth; a column with too much is
 * abandoned. */
#include "tiers/sweep/panel.h"

static void solve_perturbed(const struct panel *panel)
{
    const struct triangle *t = &panel->t;
    real factors[LONGEST_TILE];
    /* Every row must have its error before any moves. */
    for (int solves = 0; solves < 2; solves++) {
        for (int64_t first = 0, end; first < t->order; first = end) {
            end = smaller(t->order, first + LONGEST_TILE);
            const struct triangle part = diagonal_block(t, first, end - first);
            panel->errors->perturb(panel, &part, first,
                                   solves ? (struct block){NULL} : rows_from(panel, first),
                                   factors);
            if (solves)
                panel->method.panel_kernels->solve_band(
                    &(struct band_solve){t, 1, panel->rows, first, end, factors});
        }
    }
}

void TYPED(sweep_band_lower)(struct panel *panel)
{
    const struct panel_kernels *kernels = panel->method.panel_kernels;
    const int64_t order = panel->t.order;
    TYPED(enter_rows)(panel, panel->rows, order);
    begin_flushing(panel);
    if (panel->errors)
        solve_perturbed(panel);
    else
        kernels->solve_band(
            &(struct band_solve){&panel->t, panel->padded_columns, panel->rows, 0, order});
    end_flushing(panel);
    TYPED(end_whole_sweep)(panel);
}
