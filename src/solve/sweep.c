/* Blocked forward substitution in one panel.
 *
 * Why nothing that overflowed can reach B: an infinity or a NaN in any row stays there until its
 * tile is solved, and solve_tile sums every numerator and quotient to find it. If it arose inside
 * the tile, the tile is solved again under guard. If it came from an update, the column is
 * abandoned and solved again, all of it, from B in wide arithmetic. Rescaling between tiles only
 * serves to make both rare. */
#include "solve/panel.h"

enum { PIECE_ROWS = 64 }; /* the least that a helper takes */

INLINE struct step *step_of(struct panel *panel, int64_t tile)
{
    return &panel->step[tile & (panel->steps - 1)];
}

/* Rows take their exponents only as the band comes to them, so that rescaling is linear in all. */
static void reach_rows(struct panel *panel, int64_t solved, int64_t end)
{
    end = smaller(end, panel->t.order);
    if (end <= panel->entered)
        return;
    if (panel->window)
        panel->window->load(panel, solved, end);
    TYPED(enter_rows)(panel, rows_from(panel, panel->entered), end - panel->entered);
    panel->entered = end;
}

/* The end of the rows that an earlier sweep found anything in, or else the order. */
static int64_t known_reach(const struct panel *panel, int64_t first, int64_t end)
{
    int64_t reach = end;
    for (int64_t column = first; column < end; column += OUTLINE_COLUMNS) {
        const int64_t rows = panel->outline ? panel->outline[column / OUTLINE_COLUMNS] : 0;
        reach = larger(reach, rows > 0 ? column + rows : panel->t.order);
    }
    return reach;
}

static void note_reach(const struct step *step)
{
    const int64_t first = step->first_row, end = first + step->depth;
    if (!step->panel->outline || step->first_column == step->end_column ||
        step->reached == step->reach)
        return;
    for (int64_t column = first; column < end; column += OUTLINE_COLUMNS)
        step->panel->outline[column / OUTLINE_COLUMNS] = step->reached - column;
}

/* X[tile] = inv(T[tile, tile]) X[tile], and its step. */
static void lead(struct panel *panel, int64_t tile)
{
    const int64_t first = tile_start(panel, tile), end = tile_start(panel, tile + 1);
    struct step *step = step_of(panel, tile);
    step->first_row = first;
    reach_rows(panel, first, end + larger(panel->t.band, panel->method.tile));
    const struct triangle t = panel->t.band == DENSE ? diagonal_block(&panel->t, first, end - first)
                                                     : TYPED(band_tile)(panel, first, end);
    TYPED(solve_tile)(panel, step, &t, rows_from(panel, first), exponents_of_tile(panel, tile));
    if (end == panel->t.order)
        return;
    TYPED(prepare_step)(panel, step);
    step->end_row = panel->entered;
    step->reach = known_reach(panel, first, end);
    atomic_init(&step->reached, end);
}

/* X[first:end] -= T[first:end, tile] X[tile] */
static void apply_step(struct step *step, int64_t first, int64_t end)
{
    const struct panel *panel = step->panel;
    TYPED(rescale_rows)(step, rows_from(panel, first), end - first);
    if (panel->t.band != DENSE) {
        TYPED(update_band)(step);
        return;
    }
    const int64_t used =
        TYPED(update_rows)(step, const_block_from(panel->t.entries, first, step->first_row),
                           rows_from(panel, first), smaller(end, step->reach) - first, 0);
    for (int64_t seen = step->reached; used > 0 && seen < first + used;)
        (void)atomic_compare_exchange_weak(&step->reached, &seen, first + used);
}

static void apply_pieces(void *context, int64_t first, int64_t end, int thread)
{
    struct step *step = context;
    (void)thread;
    apply_step(step, step->shared_row + first * PIECE_ROWS,
               smaller(step->end_row, step->shared_row + end * PIECE_ROWS));
}

/* A lone column is in no doubt until something has underflowed, however many zeros it has. This is
 * asked when a step is complete, so that helpers make no difference. */
static void note_doubt(struct panel *panel, int64_t first)
{
    struct column *column = panel->column;
    if (!panel->underflowed)
        return;
    if (!*panel->underflowed) {
        column->doubtful = false;
        column->leeway = NO_MAGNITUDE;
    } else if (column->doubtful || column->flushed) {
        panel->first_doubt = smaller(panel->first_doubt, first);
    }
}

void TYPED(sweep)(struct panel *panel)
{
    const int64_t tiles = tile_count(panel);
    panel->entered = 0;
    panel->first_doubt = panel->t.order;
    lead(panel, 0);
    note_doubt(panel, 0);
    for (int64_t tile = 1; tile < tiles; tile++) {
        struct step *step = step_of(panel, tile - 1);
        const int64_t first = tile_start(panel, tile);
        const int64_t end = step->rescales                           ? step->end_row
                            : step->first_column == step->end_column ? first
                                                                     : step->reach;
        /* The owner looks ahead: it solves the next tile while helpers update the rest. */
        step->shared_row = tile_start(panel, tile + 1);
        if (panel->steps > 1 && end > step->shared_row && has_helpers(panel->crew)) {
            blatrs_offer(panel->crew, apply_pieces, step,
                         divide_up(end - step->shared_row, PIECE_ROWS));
            apply_step(step, first, step->shared_row);
            lead(panel, tile);
            blatrs_complete(panel->crew);
            note_reach(step);
        } else {
            apply_step(step, first, step->end_row);
            note_reach(step);
            if (panel->window)
                panel->window->store(panel, tile - 1);
            lead(panel, tile);
        }
        note_doubt(panel, first);
    }
    if (panel->window)
        panel->window->store(panel, tiles - 1);
}
