/* The order of work. Each process takes its own columns of T in turn. For every panel it first
 * updates the rows that others are about to need, and sends those on. Only then does it update the
 * rest. */
#include "drivers/grid/sweep.h"

enum { ROWS_BETWEEN_POLLS = 2048 };

/* X[tile] = inv(T[tile, tile]) X[tile], which then goes to the rest of the column. */
static void solve_own_tile(struct grid_panel *g, struct rows tile, int turn)
{
    struct panel *panel = g->panel;
    const struct grid_triangle *t = &g->problem->t;
    const struct triangle triangle = own_tile(t, tile.first, tile.end);
    const int64_t own = own_rows(t, tile.first);
    const struct block x = block_from(panel->rows, own, 0);
    struct step *step = &panel->step[turn];
    g->solved_end = tile.end;
    step->first_row = tile.first;
    if (g->listed_count) {
        step->operand = as_const(x);
        step->depth = triangle.order;
        step->first_column = 0;
        step->end_column = panel->padded_columns;
        TYPED(solve_wide_tile)(g, own, &triangle);
        g->x[turn] = (struct message){.rows = x, .exponents = own_exponents(g, 0, own)};
        g->x_stride[turn] = panel->t.order;
    } else {
        /* The first panel meets all of T, unless doubts will have it probed or surveyed. */
        const bool must_read_all_of_t =
            g->first_column == 0 && !(needs_every_entry(g->problem->goal) && has_doubts(panel));
        TYPED(solve_tile)
        (panel, step, &triangle, x, exponents_of_tile(panel, g->solved++), must_read_all_of_t);
    }
    TYPED(send_tile)(g, turn, tile);
}

static void update_own_pieces(void *context, int64_t first_piece, int64_t end_piece, int thread)
{
    struct grid_panel *g = context;
    const int64_t first = g->first_row + first_piece * PIECE_ROWS;
    const int64_t rows = smaller(g->end_row, g->first_row + end_piece * PIECE_ROWS) - first;
    const struct const_block a = const_block_from(g->a, first, 0);
    (void)thread;
    if (g->listed_count) {
        TYPED(update_wide_rows)(g, a, first, rows);
        return;
    }
    const int64_t used =
        TYPED(apply_step)(&g->panel->step[g->turn], a, block_from(g->panel->rows, first, 0), rows,
                          smaller(rows, g->reach - first));
    if (used > 0)
        raise_to(&g->reached, first + used);
}

/* sums[first:end] -= T[first:end, tile] X[tile], in this process's rows. */
static void update_own_rows(struct grid_panel *g, int64_t first, int64_t end)
{
    for (g->first_row = first; g->first_row < end; g->first_row = g->end_row) {
        bool sends = false;
        for (int box = 0; box < BOXES; box++)
            sends |= blatrs_poll(g->problem->grid, g->box[box].sends, TREE_BRANCHES);
        g->end_row =
            sends && g->first_row == first ? smaller(end, first + ROWS_BETWEEN_POLLS) : end;
        share(g->panel->helpers, 0, update_own_pieces, g,
              divide_up(g->end_row - g->first_row, PIECE_ROWS));
    }
}

/* The part of a step that others wait for. `next` is this process's next tile of columns. */
static void do_urgent_part(struct grid_panel *g, struct rows tile, struct rows next, int turn)
{
    const struct grid_triangle *t = &g->problem->t;
    const struct grid *grid = g->problem->grid;
    if (tile.first > 0 && !has_column(t, tile.first - 1))
        TYPED(receive_sums)(g, tile.first);
    if (has_row(t, tile.first) && g->solved_end < tile.end && !blatrs_has_failed(grid))
        solve_own_tile(g, tile, turn);
    if (own_rows(t, tile.end) == g->panel->t.order)
        return;
    if (!has_row(t, tile.first))
        TYPED(receive_tile)(g, turn, tile);
    if (blatrs_has_failed(grid))
        return;
    if (!g->listed_count)
        TYPED(prepare_step)(g->panel, &g->panel->step[turn]);
    const int64_t known = g->envelope[local_index(&t->columns, tile.first)];
    g->reach = known > 0 ? known : g->panel->t.order;
    g->reached = larger(1, own_rows(t, tile.end));
    g->turn = turn;
    g->a = own_entries(t, 0, tile.first);
    const bool keeps_on = next.first == tile.end;
    update_own_rows(g, own_rows(t, tile.end), own_rows(t, keeps_on ? next.end : next.first));
    if (!keeps_on)
        TYPED(send_sums)(g, tile.end);
    else if (has_row(t, next.first))
        solve_own_tile(g, next, turn ^ 1);
}

static void do_the_rest(struct grid_panel *g, struct rows tile, struct rows next)
{
    const struct grid_triangle *t = &g->problem->t;
    const struct step *step = &g->panel->step[g->turn];
    if (own_rows(t, tile.end) == g->panel->t.order)
        return;
    update_own_rows(g, own_rows(t, next.first == tile.end ? next.end : next.first),
                    g->panel->t.order);
    if (!g->listed_count && step->first_column < step->end_column)
        g->envelope[local_index(&t->columns, tile.first)] = g->reached;
}

static struct rows own_tile_from(const struct grid_triangle *t, int64_t from)
{
    const int64_t first = next_column_of(t, t->columns.me, from);
    return (struct rows){first, first < t->local.order ? grid_tile_end(t, first) : first};
}

void TYPED(sweep_grid)(struct grid_panel *panels, int count)
{
    const struct grid_triangle *t = &panels->problem->t;
    const struct grid *grid = panels->problem->grid;
    const int64_t order = t->local.order, rows = own_rows(t, order);
    for (int i = 0; i < count; i++)
        panels[i].solved = panels[i].solved_end = 0;
    int turn = 0;
    for (struct rows tile = own_tile_from(t, 0), next;
         tile.first < order && own_rows(t, tile.first) < rows; tile = next, turn ^= 1) {
        next = own_tile_from(t, tile.end);
        for (int i = 0; i < count; i++)
            do_urgent_part(&panels[i], tile, next, turn);
        if (blatrs_has_failed(grid))
            return;
        for (int i = 0; i < count; i++)
            do_the_rest(&panels[i], tile, next);
    }
    for (struct grid_panel *g = panels; g < panels + count; g++) {
        for (int box = 0; box < BOXES; box++)
            (void)blatrs_wait(grid, g->box[box].sends, TREE_BRANCHES);
        blatrs_broadcast(grid, rank_of_tile(t, order - 1), g->panel->state.exponent,
                         (size_t)g->panel->columns * COLUMN_WORDS * sizeof(int64_t));
    }
}
