/* What a sweep on a grid sends, and to whom. */
#include "drivers/grid/sweep.h"

/* Waits until the box is free. Its receivers need nothing more from us, so this cannot deadlock. */
static struct message message_in(struct grid_panel *g, int box, int64_t rows)
{
    const struct panel *panel = g->panel;
    const int64_t row = message_row_reals(panel);
    char *memory = g->box[box].memory, *state = memory + CACHE_LINE;
    char *sums = state + in_lines(panel->columns * COLUMN_WORDS, sizeof(int64_t));
    const struct block block = {(real *)sums, row, PARTS};
    (void)blatrs_wait(g->problem->grid, g->box[box].sends, TREE_BRANCHES);
    return (struct message){(int64_t *)memory, columns_in((int64_t *)state, panel->columns),
                            g->problem->t.rows.reversed ? rows_reversed(block, rows) : block,
                            (double *)(sums + in_lines(rows * row, sizeof(real))),
                            message_bytes(panel, rows, g->listed_count)};
}

/* From rows that stand for this process's from `first` on. Columns outside the range become zero,
 * as the receiver's vectors may be longer. */
static struct message compose(struct grid_panel *g, int box, struct const_block from, int64_t first,
                              int64_t rows, int64_t first_column, int64_t end_column)
{
    const struct panel *panel = g->panel;
    const struct message m = message_in(g, box, rows);
    m.range[0] = first_column;
    m.range[1] = smaller(end_column, panel->columns);
    if (message_row_reals(panel) > (end_column - first_column) * PARTS)
        clear_rows(m.rows, rows);
    copy_columns(m.state, 0, panel->state, 0, panel->columns);
    panel->method.kernels->copy(rows, end_column - first_column,
                                block_from(m.rows, 0, first_column),
                                const_block_from(from, 0, first_column));
    for (int64_t i = 0; i < g->listed_count; i++)
        memcpy(m.exponents + i * rows * PARTS, own_exponents(g, i, first),
               (size_t)(rows * PARTS) * sizeof(double));
    return m;
}

static int rank_at(const struct grid_triangle *t, int row, int column)
{
    return row * t->rows.rank_step + column * t->columns.rank_step;
}

/* The rows of the grid take their places in a binary tree in the order in which their rows of T
 * come, so that x goes first to where it is needed first. The solver has place 0. */
static int row_at_place(const struct axis *rows, int64_t first, int place)
{
    return (owner_of(rows, first) + (rows->reversed ? rows->processes - place : place)) %
           rows->processes;
}

static int own_place(const struct axis *rows, int64_t first)
{
    const int distance = rows->me - owner_of(rows, first);
    return (rows->processes + (rows->reversed ? -distance : distance)) % rows->processes;
}

/* The rank to which this process sends the tile on that branch, or -1. */
static int child_in_tree(const struct grid_triangle *t, struct rows tile, int branch)
{
    const int place = TREE_BRANCHES * own_place(&t->rows, tile.first) + 1 + branch;
    if (place >= t->rows.processes)
        return -1;
    const int row = row_at_place(&t->rows, tile.first, place);
    return held_before(&t->rows, row, t->local.order) > held_before(&t->rows, row, tile.end)
               ? rank_at(t, row, t->columns.me)
               : -1;
}

static void pass_down(struct grid_panel *g, int turn, struct rows tile, const struct message *m)
{
    for (int branch = 0; branch < TREE_BRANCHES; branch++) {
        const int child = child_in_tree(&g->problem->t, tile, branch);
        if (child >= 0)
            blatrs_start_send(g->problem->grid, m->range, m->bytes, child, g->tag,
                              &g->box[turn].sends[branch]);
    }
}

void TYPED(send_tile)(struct grid_panel *g, int turn, struct rows tile)
{
    const struct grid_triangle *t = &g->problem->t;
    const struct step *step = &g->panel->step[turn];
    if (child_in_tree(t, tile, 0) < 0)
        return;
    const struct message m = compose(g, turn, step->operand, own_rows(t, tile.first), step->depth,
                                     step->first_column, step->end_column);
    pass_down(g, turn, tile, &m);
}

void TYPED(receive_tile)(struct grid_panel *g, int turn, struct rows tile)
{
    const struct grid_triangle *t = &g->problem->t;
    const int64_t unit = g->panel->method.panel_kernels->column_unit;
    const int parent =
        row_at_place(&t->rows, tile.first, (own_place(&t->rows, tile.first) - 1) / TREE_BRANCHES);
    struct step *step = &g->panel->step[turn];
    step->depth = g->x_stride[turn] = tile.end - tile.first;
    const struct message m = g->x[turn] = message_in(g, turn, step->depth);
    if (!blatrs_receive(g->problem->grid, m.range, m.bytes, rank_at(t, parent, t->columns.me),
                        g->tag))
        return;
    pass_down(g, turn, tile, &m);
    copy_columns(g->panel->state, 0, m.state, 0, g->panel->columns);
    step->operand = as_const(m.rows);
    step->first_column = m.range[0] / unit * unit;
    step->end_column = round_up(m.range[1], unit);
}

/* This process's rows among those that are handed on after the block of columns that ends there. */
static struct rows rows_handed_on(const struct grid_triangle *t, int64_t end)
{
    const int64_t next = next_column_of(t, owner_of(&t->columns, end - 1), end);
    return (struct rows){own_rows(t, end), own_rows(t, next)};
}

int64_t TYPED(most_rows_of_sums)(const struct grid_triangle *t)
{
    int64_t most = 0;
    for (int64_t end = run_end(&t->columns, 0); end < t->local.order;
         end = run_end(&t->columns, end)) {
        const int me = t->columns.me;
        if (owner_of(&t->columns, end) != me && owner_of(&t->columns, end - 1) != me)
            continue;
        const struct rows rows = rows_handed_on(t, end);
        most = larger(most, rows.end - rows.first);
    }
    return most;
}

void TYPED(send_sums)(struct grid_panel *g, int64_t end)
{
    const struct grid_triangle *t = &g->problem->t;
    const struct rows rows = rows_handed_on(t, end);
    if (rows.first == rows.end)
        return;
    const struct message m =
        compose(g, SUMS_OUT, as_const(block_from(g->panel->rows, rows.first, 0)), rows.first,
                rows.end - rows.first, 0, g->panel->padded_columns);
    blatrs_start_send(g->problem->grid, m.range, m.bytes,
                      rank_at(t, t->rows.me, owner_of(&t->columns, end)), g->tag + 1,
                      g->box[SUMS_OUT].sends);
}

/* The sender has applied the latest step, and so knows the most of the columns. */
void TYPED(receive_sums)(struct grid_panel *g, int64_t first)
{
    struct panel *panel = g->panel;
    const struct grid_triangle *t = &g->problem->t;
    const struct rows rows = rows_handed_on(t, first);
    const int64_t count = rows.end - rows.first;
    if (count == 0)
        return;
    const struct message m = message_in(g, SUMS_IN, count);
    if (!blatrs_receive(g->problem->grid, m.range, m.bytes,
                        rank_at(t, t->rows.me, owner_of(&t->columns, first - 1)), g->tag + 1))
        return;
    copy_columns(panel->state, 0, m.state, 0, panel->columns);
    if (g->listed_count) {
        TYPED(add_wide_sums)(g, rows.first, count, &m);
        return;
    }
    const struct block x = block_from(panel->rows, rows.first, 0);
    const int64_t unsolved = panel->t.order - rows.first;
    begin_flushing(panel);
    TYPED(change_exponents)(panel, x, unsolved, panel->rows_exponent, panel->state.exponent, false);
    memcpy(panel->rows_exponent, panel->state.exponent, (size_t)panel->columns * sizeof(int64_t));
    for (int64_t row = 0; row < count; row++) {
        real *to = entry(x, row, 0);
        const real *from = entry(m.rows, row, 0);
#pragma omp simd
        for (int64_t i = 0; i < panel->columns * PARTS; i++)
            to[i] += from[i];
    }
    end_flushing(panel);
}
