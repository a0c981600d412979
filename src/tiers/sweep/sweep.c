/* Blocked forward substitution in one panel.
 *
 * Why nothing that overflowed can reach B: an infinity or a NaN in any row stays there until its
 * tile is solved, and solve_tile sums every numerator and quotient to find it. If it arose inside
 * the tile, the tile is solved again under guard. If it came from an update, the column is
 * abandoned and solved again, all of it, from B in wide arithmetic. Rescaling between tiles only
 * serves to make both rare. */
#include "tiers/sweep/panel.h"

static void complete_updates(struct panel *panel)
{
    for (int i = 0; i < panel->steps; i++)
        TYPED(complete_update)(panel, &panel->step[i]);
}

/* A lone column is in no doubt until something has underflowed, however many zeros it has. That is
 * asked when all steps are complete, so that helpers make no difference. */
static bool is_in_doubt(struct panel *panel)
{
    if (!has_doubts(panel))
        return false;
    if (is_lone(panel) && !panel->underflowed)
        complete_updates(panel);
    return panel->underflowed || !is_lone(panel);
}

struct sweep_report TYPED(sweep_tiles)(struct panel *panel, const struct tiling *tiling,
                                       bool must_read_all_of_t)
{
    const int64_t order = panel->t.order;
    struct sweep_report report = {order, order};
    panel->tiling = tiling;
    struct step *last = NULL, *earlier = NULL;
    for (int64_t tile = 0; tile < panel->tiles; tile++) {
        const struct rows rows = rows_of_tile(panel, tile);
        struct step *step = &panel->step[tile & (panel->steps - 1)];

        /* X[below] -= T[below, last] X[last] */
        if (last)
            TYPED(begin_update)(panel, last, earlier, rows);
        TYPED(complete_update)(panel, step);

        /* X[tile] = inv(T[tile, tile]) X[tile], while helpers finish the updates. */
        const struct triangle t = tiling->open_tile(panel, tile);
        step->first_row = rows.first;
        const struct block x = rows_from(panel, rows.first);
        must_read_all_of_t &= report.first_doubt == order;
        TYPED(solve_tile)(panel, step, &t, x, exponents_of_tile(panel, tile), must_read_all_of_t);
        if (rows.end < order)
            TYPED(prepare_step)(panel, step);

        if (step->first_column == step->end_column)
            report.first_skipped = smaller(report.first_skipped, rows.first);
        if (report.first_doubt == order && is_in_doubt(panel))
            report.first_doubt = rows.first;
        earlier = last;
        last = step;
    }
    complete_updates(panel);
    return report;
}

static struct triangle open_dense_tile(struct panel *panel, int64_t tile)
{
    const struct rows rows = rows_of_tile(panel, tile);
    return diagonal_block(&panel->t, rows.first, rows.end - rows.first);
}

static void update_dense_rows(struct step *step, int64_t first, int64_t end)
{
    const struct panel *panel = step->panel;
    const int64_t used =
        TYPED(apply_step)(step, const_block_from(panel->t.entries, first, step->first_row),
                          rows_from(panel, first), end - first, smaller(end, step->reach) - first);
    if (used > 0)
        raise_to(&step->reached, first + used);
}

struct sweep_report TYPED(sweep_dense)(struct panel *panel, bool must_read_all_of_t)
{
    static const struct tiling dense = {open_dense_tile, update_dense_rows};
    TYPED(enter_rows)(panel, panel->rows, panel->t.order);
    panel->entered = panel->t.order;
    return TYPED(sweep_tiles)(panel, &dense, must_read_all_of_t);
}

struct sweep_report TYPED(end_whole_sweep)(struct panel *panel)
{
    for (int64_t tile = 0; tile < panel->tiles; tile++)
        memcpy(exponents_of_tile(panel, tile), panel->state.exponent,
               (size_t)panel->columns * sizeof(int64_t));
    measure_panel(panel);
    const struct solved_tile all = {&panel->extremes, panel->rows.at, 0, panel->columns,
                                    panel->columns};
    chosen_advance_columns()(&panel->state, &all);
    /* No rows are left to lower, and the sweep is judged at the exponent that it ran at. */
    memcpy(panel->state.exponent, exponents_of_tile(panel, 0),
           (size_t)panel->columns * sizeof(int64_t));
    bool any_live = false;
    for (int64_t c = 0; c < panel->columns; c++) {
        if (panel->state.status[c] == OVERFLOWED)
            abandon(panel, c);
        any_live |= is_live(panel, c);
    }
    return (struct sweep_report){any_live ? panel->t.order : 0,
                                 is_in_doubt(panel) ? 0 : panel->t.order};
}
