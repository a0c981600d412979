/* B may be dealt out in any way. Both ends of a message list the same rectangles in the same order:
 * a run of rows with one holder and one solver, by a run of columns with one holder. */
#include "grid/sweep.h"

enum { OF_B, OF_PANEL };
enum { SLAB_ROWS = 1024 }; /* that go at once, which bounds the buffers */
enum action { COUNT, PACK, UNPACK };

void TYPED(lay_out_exchange)(struct exchange *e, struct arena *arena, const struct grid_problem *p,
                             int64_t width)
{
    const int64_t entries = smaller(SLAB_ROWS, p->t.local.order) * width;
    for (int side = OF_B; side <= OF_PANEL; side++) {
        e->counts[side] = take(arena, (int64_t)p->grid->rows * p->grid->columns, sizeof(int));
        e->starts[side] = take(arena, (int64_t)p->grid->rows * p->grid->columns, sizeof(int));
        e->buffer[side] =
            take(arena, entries * (side == OF_B ? 1 : p->b.rows.copies * p->b.columns.copies),
                 sizeof(scalar));
    }
}

struct pass {
    const struct exchange *e;
    const struct grid_panel *g;
    bool abandoned, to_b;
    int side;
    enum action action;
};

static void handle(const struct pass *pass, int peer, struct block where, int64_t rows,
                   int64_t columns)
{
    const struct exchange *e = pass->e;
    int *count = &e->counts[pass->side][peer];
    if (pass->action != COUNT) {
        struct block packed = {e->buffer[pass->side] + e->starts[pass->side][peer] + *count,
                               columns * PARTS, PARTS};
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
    const int processes = p->grid->rows * p->grid->columns;
    pass.side = side;
    pass.action = action;
    memset(pass.e->counts[side], 0, (size_t)processes * sizeof(int));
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
    for (int peer = 0, start = 0; peer < processes && action == COUNT;
         start += pass.e->counts[side][peer++])
        pass.e->starts[side][peer] = start;
}

void TYPED(exchange_columns)(const struct exchange *e, const struct grid_panel *g, bool abandoned,
                             bool to_b)
{
    const struct pass pass = {e, g, abandoned, to_b};
    const int64_t order = g->problem->t.local.order;
    const int from = to_b ? OF_PANEL : OF_B, to = to_b ? OF_B : OF_PANEL;
    for (int64_t first = 0; first < order; first += SLAB_ROWS) {
        const int64_t end = smaller(order, first + SLAB_ROWS);
        visit(pass, from, COUNT, first, end);
        visit(pass, to, COUNT, first, end);
        visit(pass, from, PACK, first, end);
        MPI_Alltoallv(e->buffer[from], e->counts[from], e->starts[from],
                      SINGLE ? MPI_FLOAT : MPI_DOUBLE, e->buffer[to], e->counts[to], e->starts[to],
                      SINGLE ? MPI_FLOAT : MPI_DOUBLE, g->post->communicator);
        visit(pass, to, UNPACK, first, end);
    }
}
