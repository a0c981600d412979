/* B may be dealt out in any way. Both ends of a message list the same rectangles in the same order:
 * a run of rows with one holder and one solver, by a run of columns with one holder. */
#include "drivers/grid/sweep.h"

enum { OF_B, OF_PANEL };
enum { SLAB_ROWS = 1024 }; /* that go at once, which bounds the buffers */
enum action { COUNT, PACK, UNPACK };

void TYPED(lay_out_exchange)(struct exchange *e, struct arena *arena, const struct grid_problem *p,
                             int64_t width)
{
    const int64_t entries = smaller(SLAB_ROWS, p->t.local.order) * width;
    const int processes = p->grid->rows * p->grid->columns;
    for (int which = OF_B; which <= OF_PANEL; which++) {
        struct side *side = &e->side[which];
        const int64_t copies = which == OF_B ? 1 : (int64_t)p->b.rows.copies * p->b.columns.copies;
        side->counts = take(arena, processes, sizeof(int));
        side->starts = take(arena, processes, sizeof(int));
        side->peers = take(arena, processes, sizeof(int));
        side->requests = take(arena, processes, sizeof(MPI_Request));
        side->buffer = take(arena, entries * copies, sizeof(scalar));
        if (side->counts)
            memset(side->counts, 0, (size_t)processes * sizeof(int));
    }
}

struct pass {
    struct exchange *e;
    const struct grid_panel *g;
    bool abandoned, to_b;
    int side;
    enum action action;
};

static void handle(const struct pass *pass, int peer, struct block where, int64_t rows,
                   int64_t columns)
{
    struct side *side = &pass->e->side[pass->side];
    int *count = &side->counts[peer];
    if (pass->action == COUNT && *count == 0)
        side->peers[side->peer_count++] = peer;
    if (pass->action != COUNT) {
        struct block packed = {side->buffer + side->starts[peer] + *count, columns * PARTS, PARTS};
        packed = where.row_step < 0 ? rows_reversed(packed, rows) : packed;
        pass->g->panel->method.kernels->copy(rows, columns, pass->action == PACK ? packed : where,
                                             as_const(pass->action == PACK ? where : packed));
    }
    *count += (int)(rows * columns * PARTS);
}

static void visit_rectangle(const struct pass *pass, int64_t row, int64_t rows, int64_t c,
                            int64_t columns)
{
    const struct grid_problem *p = pass->g->problem;
    const struct axis *down = &p->b.rows, *across = &p->b.columns;
    const int64_t column = pass->g->first_column + c;
    const int solver = rank_of_tile(&p->t, row), me = rank_in(p->grid);
    /* Every copy is written, and one is read. */
    const int copies_down = pass->to_b ? down->copies : 1,
              copies_across = pass->to_b ? across->copies : 1;
    for (int copy = 0; copy < copies_down * copies_across; copy++) {
        const int holder =
            (copies_down > 1 ? copy % copies_down : owner_of(down, row)) * down->rank_step +
            (copies_across > 1 ? copy / copies_down : owner_of(across, column)) * across->rank_step;
        if (pass->side == OF_B && holder == me)
            handle(pass, solver,
                   block_from(p->b.local, local_index(down, row), local_index(across, column)),
                   rows, columns);
        if (pass->side == OF_PANEL && solver == me)
            handle(pass, holder, block_from(pass->g->panel->rows, own_rows(&p->t, row), c), rows,
                   columns);
    }
}

static void visit(struct pass pass, int side, enum action action, int64_t first, int64_t end)
{
    const struct grid_problem *p = pass.g->problem;
    const struct panel *panel = pass.g->panel;
    pass.side = side;
    pass.action = action;
    for (int64_t c = 0, stop; c < panel->columns; c = stop) {
        const int64_t limit =
            smaller(panel->columns,
                    run_end(&p->b.columns, pass.g->first_column + c) - pass.g->first_column);
        for (stop = c + 1; stop < limit && is_live(panel, stop) == is_live(panel, c);)
            stop++;
        for (int64_t row = first, next; row < end && is_live(panel, c) != pass.abandoned;
             row = next) {
            next = smaller(end, smaller(grid_tile_end(&p->t, row), run_end(&p->b.rows, row)));
            visit_rectangle(&pass, row, next - row, c, stop - c);
        }
    }
}

static void clear_counts(const struct side *side)
{
    for (int i = 0; i < side->peer_count; i++)
        side->counts[side->peers[i]] = 0;
}

/* Finds the processes that this one has anything for, or from, and their places in the buffer. */
static void count_slab(struct pass pass, int which, int64_t first, int64_t end)
{
    struct side *side = &pass.e->side[which];
    side->peer_count = 0;
    visit(pass, which, COUNT, first, end);
    for (int i = 0, start = 0; i < side->peer_count; start += side->counts[side->peers[i++]])
        side->starts[side->peers[i]] = start;
}

static void start_transfers(const struct grid *grid, const struct side *side,
                            const struct side *receiver)
{
    for (int i = 0; i < side->peer_count; i++) {
        const int peer = side->peers[i];
        real *data = side->buffer + side->starts[peer];
        const size_t bytes = (size_t)side->counts[peer] * sizeof(real);
        side->requests[i] = MPI_REQUEST_NULL;
        if (peer != rank_in(grid) && side == receiver)
            blatrs_start_receive(grid, data, bytes, peer, B_TAG, &side->requests[i]);
        else if (peer != rank_in(grid))
            blatrs_start_send(grid, data, bytes, peer, B_TAG, &side->requests[i]);
        else if (side != receiver)
            memcpy(receiver->buffer + receiver->starts[peer], data, bytes);
    }
    clear_counts(side);
}

void TYPED(exchange_columns)(struct exchange *e, const struct grid_panel *g, bool abandoned,
                             bool to_b)
{
    const struct pass pass = {e, g, abandoned, to_b};
    const struct grid *grid = g->problem->grid;
    const int64_t order = g->problem->t.local.order;
    const int from = to_b ? OF_PANEL : OF_B, to = to_b ? OF_B : OF_PANEL;
    const struct side *sender = &e->side[from], *receiver = &e->side[to];
    for (int64_t first = 0; first < order && !blatrs_has_failed(grid); first += SLAB_ROWS) {
        const int64_t end = smaller(order, first + SLAB_ROWS);
        count_slab(pass, to, first, end);
        start_transfers(grid, receiver, receiver);
        count_slab(pass, from, first, end);
        clear_counts(sender);
        visit(pass, from, PACK, first, end);
        start_transfers(grid, sender, receiver);
        if (blatrs_wait(grid, receiver->requests, receiver->peer_count))
            visit(pass, to, UNPACK, first, end);
        clear_counts(receiver);
        (void)blatrs_wait(grid, sender->requests, sender->peer_count);
    }
}
