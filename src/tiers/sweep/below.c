/* The rows below a solved tile: which of them it reaches, and which thread updates them. */
#include "tiers/sweep/panel.h"

/* The end of the rows that an earlier sweep found anything in, or else the order. */
static int64_t known_reach(const struct panel *panel, int64_t first, int64_t end)
{
    int64_t reach = end;
    for (int64_t column = first; column < end; column += ENVELOPE_COLUMNS)
        reach = larger(reach, reach_in_envelope(panel->envelope, column, panel->t.order));
    return reach;
}

static void note_reach(const struct step *step)
{
    const int64_t first = step->first_row, end = first + step->depth;
    if (!step->panel->envelope || step->first_column == step->end_column ||
        step->reached == step->reach)
        return;
    for (int64_t column = first; column < end; column += ENVELOPE_COLUMNS)
        step->panel->envelope[column / ENVELOPE_COLUMNS] = step->reached - column;
}

static void update_pieces(void *context, int64_t first, int64_t end, int thread)
{
    struct step *step = context;
    (void)thread;
    step->panel->tiling->update_below(step, step->shared_row + first * PIECE_ROWS,
                                      smaller(step->end_row, step->shared_row + end * PIECE_ROWS));
}

void TYPED(begin_update)(struct panel *panel, struct step *step, struct rows next)
{
    step->end_row = panel->entered;
    step->reach = known_reach(panel, step->first_row, next.first);
    atomic_init(&step->reached, next.first);
    const int64_t end = step->rescales                           ? step->end_row
                        : step->first_column == step->end_column ? next.first
                                                                 : step->reach;
    const bool shares = panel->steps > 1 && end > next.end && blatrs_has_helpers(panel->helpers);
    step->shared_row = shares ? next.end : 0;
    if (shares)
        blatrs_offer(panel->helpers, update_pieces, step, divide_up(end - next.end, PIECE_ROWS));
    panel->tiling->update_below(step, next.first, shares ? next.end : step->end_row);
    if (!shares)
        note_reach(step);
}

void TYPED(complete_update)(struct panel *panel, const struct step *step)
{
    blatrs_complete(panel->helpers);
    note_reach(step);
}
