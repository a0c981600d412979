/* Blocked forward substitution in one panel.
 *
 * Why nothing that overflowed can reach B: an infinity or a NaN in any row stays there until its
 * tile is solved, and solve_tile sums every numerator and quotient to find it. If it arose inside
 * the tile, the tile is solved again under guard. If it came from an update, the column is
 * abandoned and solved again, all of it, from B in wide arithmetic. Rescaling between tiles only
 * serves to make both rare. */
#include "sweep/panel.h"

/* A lone column is in no doubt until something has underflowed, however many zeros it has. This is
 * asked when a step is complete, so that helpers make no difference. */
static void note_doubt(struct panel *panel, int64_t first_row)
{
    const struct columns s = panel->state;
    if (panel->underflowed && !*panel->underflowed)
        s.headroom[0] = s.later_headroom[0] = NO_MAGNITUDE;
    else if (panel->underflowed && (s.headroom[0] < 0 || s.flushed[0]))
        panel->first_doubt = smaller(panel->first_doubt, first_row);
}

void TYPED(sweep)(struct panel *panel)
{
    panel->entered = 0;
    panel->first_doubt = panel->t.order;
    if (panel->t.interchanges.at) {
        TYPED(sweep_band_lower)(panel);
        note_doubt(panel, 0);
        return;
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
        TYPED(solve_tile)(panel, step, &t, x, exponents_of_tile(panel, tile));
        if (rows.end < panel->t.order)
            TYPED(prepare_step)(panel, step);

        if (last && last->shared_row > 0)
            TYPED(complete_update)(panel, last);
        note_doubt(panel, rows.first);
        last = step;
    }
    if (panel->window)
        panel->window->store(panel, panel->tiles - 1);
}
