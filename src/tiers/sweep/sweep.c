/* Blocked forward substitution in one panel.
 *
 * Why nothing that overflowed can reach B: an infinity or a NaN in any row stays there until its
 * tile is solved, and solve_tile sums every numerator and quotient to find it. If it arose inside
 * the tile, the tile is solved again under guard. If it came from an update, the column is
 * abandoned and solved again, all of it, from B in wide arithmetic. Rescaling between tiles only
 * serves to make both rare. */
#include "tiers/sweep/panel.h"

/* A lone column is in no doubt until something has underflowed, however many zeros it has. This is
 * asked when a step is complete, so that helpers make no difference. */
static bool is_in_doubt(const struct panel *panel)
{
    return (panel->underflowed || !is_lone(panel)) && has_doubts(panel);
}

static bool has_live_column(const struct panel *panel)
{
    for (int64_t c = 0; c < panel->columns; c++)
        if (is_live(panel, c))
            return true;
    return false;
}

struct sweep_report TYPED(sweep)(struct panel *panel, bool covers)
{
    const int64_t order = panel->t.order;
    struct sweep_report report = {order, order};
    panel->entered = 0;
    if (panel->t.interchanges.at) {
        (panel->t.symmetry ? TYPED(sweep_indefinite) : TYPED(sweep_band_lower))(panel);
        return (struct sweep_report){has_live_column(panel) ? order : 0,
                                     is_in_doubt(panel) ? 0 : order};
    }
    if (panel->t.band != DENSE)
        TYPED(clear_squares)(panel);

    struct step *last = NULL;
    for (int64_t tile = 0; tile < panel->tiles; tile++) {
        const struct rows rows = rows_of_tile(panel, tile);
        struct step *step = &panel->step[tile & (panel->steps - 1)];

        /* X[below] -= T[below, last] X[last] */
        if (last)
            TYPED(begin_update)(panel, last, rows);
        if (last && panel->window)
            panel->window->store(panel, tile - 1);

        /* X[tile] = inv(T[tile, tile]) X[tile], while helpers finish that update. */
        TYPED(admit_rows)(panel, rows);
        const struct triangle t = panel->t.band == DENSE
                                      ? diagonal_block(&panel->t, rows.first, rows.end - rows.first)
                                      : TYPED(band_tile)(panel, rows.first, rows.end);
        step->first_row = rows.first;
        const struct block x = rows_from(panel, rows.first);
        TYPED(solve_tile)
        (panel, step, &t, x, exponents_of_tile(panel, tile), covers && report.first_doubt == order);
        if (rows.end < order)
            TYPED(prepare_step)(panel, step);

        if (last && last->shared_row > 0)
            TYPED(complete_update)(panel, last);
        if (step->first_column == step->end_column)
            report.first_skipped = smaller(report.first_skipped, rows.first);
        if (report.first_doubt == order && is_in_doubt(panel))
            report.first_doubt = rows.first;
        last = step;
    }
    if (panel->window)
        panel->window->store(panel, panel->tiles - 1);
    return report;
}
