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

/* The edges of tiles are edges of pieces too. */
static int64_t start_of_piece(const struct panel *panel, int64_t piece)
{
    return cut_at(&panel->t, piece * PIECE_ROWS);
}

static void update_pieces(void *context, int64_t first, int64_t end, int thread)
{
    struct step *step = context;
    const struct panel *panel = step->panel;
    (void)thread;
    panel->tiling->update_below(step, start_of_piece(panel, step->first_piece + first),
                                start_of_piece(panel, step->first_piece + end));
}

/* The owner updates the next tile itself, unless that is so long that it would set the pace. */
static int64_t first_offered_piece(const struct panel *panel, struct rows next)
{
    enum { OWN_PIECES = 2, MANY_MEMBERS = 4 };
    const int64_t after_next = divide_up(next.end, PIECE_ROWS);
    return panel->steps > 1 && panel->helpers &&
                   blatrs_count_members(panel->helpers) >= MANY_MEMBERS
               ? smaller(after_next, divide_up(next.first, PIECE_ROWS) + OWN_PIECES)
               : after_next;
}

/* While a step is unfinished the next is offered too, and for at least the same rows. So a piece
 * need only ever wait for the step before. */
void TYPED(begin_update)(struct panel *panel, struct step *step, const struct step *earlier,
                         struct rows next)
{
    step->reach = known_reach(panel, step->first_row, next.first);
    atomic_init(&step->reached, next.first);
    const int64_t end = step->rescales                           ? panel->entered
                        : step->first_column == step->end_column ? next.first
                                                                 : step->reach;
    const bool follows =
        earlier && earlier->offer && !blatrs_is_complete(panel->helpers, earlier->offer);
    const int64_t followed = follows ? earlier->end_piece : 0,
                  after_next = divide_up(next.end, PIECE_ROWS),
                  first = first_offered_piece(panel, next);
    step->first_piece = first;
    step->end_piece =
        larger(followed, divide_up(smaller(panel->t.order, end + panel->t.quasi), PIECE_ROWS));
    const bool shares =
        panel->steps > 1 && step->end_piece > first && (follows || has_helpers(panel->helpers));
    if (shares)
        step->offer =
            blatrs_offer(panel->helpers, (struct loop){update_pieces, step, step->end_piece - first,
                                                       panel->applied + first, followed - first});
    for (int64_t piece = divide_up(next.first, PIECE_ROWS);
         follows && piece < smaller(first, followed); piece++)
        blatrs_await_mark(panel->helpers, &panel->applied[piece], earlier->offer);
    panel->tiling->update_below(step, next.first,
                                shares ? start_of_piece(panel, first) : panel->entered);
    for (int64_t piece = first; shares && piece < smaller(after_next, step->end_piece); piece++)
        blatrs_await_mark(panel->helpers, &panel->applied[piece], step->offer);
    if (!shares)
        note_reach(step);
}

void TYPED(complete_update)(struct panel *panel, struct step *step)
{
    if (!step->offer)
        return;
    blatrs_complete(panel->helpers, step->offer);
    note_reach(step);
    step->offer = 0;
}
