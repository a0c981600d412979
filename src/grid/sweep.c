/* The order of work and of messages. Each process takes its own columns of T in turn. It first
 * updates the rows that others are about to need, sends those on, and only then updates the rest.
 */
#include "grid/sweep.h"

enum { SUMS_TAG, X_TAG };
enum { ROWS_BETWEEN_POLLS = 2048 }; /* some transports move data only while in MPI */

static const struct grid_triangle *triangle_of(const struct grid_panel *g)
{
    return &g->problem->t;
}

static struct message message_in(char *memory, const struct grid_panel *g, int64_t rows)
{
    const struct panel *panel = g->panel;
    const int64_t row = row_reals(panel->padded_columns);
    char *columns = memory + CACHE_LINE,
         *sums = columns + in_lines(panel->columns * COLUMN_WORDS, sizeof(int64_t));
    const struct block block = {(real *)sums, row, PARTS};
    return (struct message){(int64_t *)memory, columns_in((int64_t *)columns, panel->columns),
                            triangle_of(g)->rows.reversed ? rows_reversed(block, rows) : block,
                            (double *)(sums + in_lines(rows * row, sizeof(real))),
                            message_bytes(panel, rows, g->listed_count)};
}

static void wait_for_outbox(struct post *post, int box)
{
    for (int i = 0; i < post->pending[box]; i++)
        MPI_Wait(&post->requests[box][i], MPI_STATUS_IGNORE);
    post->pending[box] = 0;
}

static void poll(struct post *post)
{
    for (int box = 0; box < OUTBOXES; box++)
        for (int i = 0, done; i < post->pending[box]; i++)
            MPI_Test(&post->requests[box][i], &done, MPI_STATUS_IGNORE);
}

/* Whoever a box is waiting for needs nothing more from us to take it, so this cannot deadlock. */
static struct message compose(const struct grid_panel *g, struct const_block from, int64_t first,
                              int64_t rows)
{
    const struct panel *panel = g->panel;
    struct post *post = g->post;
    post->next = (post->next + 1) % OUTBOXES;
    wait_for_outbox(post, post->next);
    const struct message m = message_in(post->outbox[post->next], g, rows);
    m.range[0] = 0;
    m.range[1] = panel->padded_columns;
    copy_columns(m.state, 0, panel->state, 0, panel->columns);
    panel->method.kernels->copy(rows, panel->padded_columns, m.rows, from);
    for (int64_t i = 0; i < g->listed_count; i++)
        memcpy(m.exponents + i * rows, g->exponents + i * panel->t.order + first,
               (size_t)rows * sizeof(double));
    return m;
}

static void dispatch(struct post *post, const struct message *m, int rank, int tag)
{
    MPI_Isend(m->range, (int)m->bytes, MPI_BYTE, rank, tag, post->communicator,
              &post->requests[post->next][post->pending[post->next]++]);
}

static struct message receive(const struct grid_panel *g, int64_t rows, int rank, int tag)
{
    const struct message m = message_in(g->post->inbox[tag], g, rows);
    MPI_Recv(m.range, (int)m.bytes, MPI_BYTE, rank, tag, g->post->communicator, MPI_STATUS_IGNORE);
    return m;
}

static void learn_columns(const struct panel *panel, const struct message *m)
{
    copy_columns(panel->state, 0, m->state, 0, panel->columns);
}

/* Brings rows to the exponents of the columns. */
static void catch_up(const struct panel *panel, struct block x, int64_t rows, const int64_t *from)
{
    TYPED(change_exponents)(panel, x, rows, from, panel->state.exponent, false);
}

static void add_sums(const struct panel *panel, struct block x, int64_t rows,
                     const struct message *m)
{
    catch_up(panel, m->rows, rows, m->state.exponent);
    for (int64_t row = 0; row < rows; row++) {
        real *to = entry(x, row, 0);
        const real *from = entry(m->rows, row, 0);
#pragma omp simd
        for (int64_t i = 0; i < panel->padded_columns * PARTS; i++)
            to[i] += from[i];
    }
}

/* The process that applied the last step knows the most of the columns, so its sums come first. */
static void gather_sums(const struct grid_panel *g, int64_t first, int64_t rows)
{
    const struct panel *panel = g->panel;
    const struct grid_triangle *t = triangle_of(g);
    const struct axis *across = &t->columns;
    const int64_t own = own_rows(t, first);
    const struct block x = block_from(panel->rows, own, 0);
    for (int turn = 0; turn < across->processes && first > 0; turn++) {
        const int peer = across->processes == 1
                             ? across->me
                             : (owner_of(across, first - 1) + turn) % across->processes;
        const bool sends = peer != across->me && held_before(across, peer, first) > 0;
        struct message m = {NULL};
        if (sends)
            m = receive(g, rows, t->rows.me * t->rows.rank_step + peer * across->rank_step,
                        SUMS_TAG);
        if (sends && turn == 0)
            learn_columns(panel, &m);
        begin_flushing(panel);
        if (turn == 0 && !g->listed_count)
            catch_up(panel, x, rows, panel->rows_exponent);
        if (sends && !g->listed_count)
            add_sums(panel, x, rows, &m);
        end_flushing(panel);
        if (sends && g->listed_count)
            TYPED(add_wide_sums)(g, own, rows, &m);
    }
}

/* Where this process stands in the sweep. */
struct place {
    int64_t solved, solved_end; /* how many tiles it has solved, and where the last one ends */
    struct message x[2];        /* those of the two steps */
};

/* X[tile] = inv(T[tile, tile]) (B[tile] - the sums), which then goes to the rest of the column. */
static void lead(struct grid_panel *g, struct place *place, int64_t first, int64_t end, int turn)
{
    struct panel *panel = g->panel;
    const struct grid_triangle *t = triangle_of(g);
    const struct triangle tile = own_tile(t, first, end);
    const int64_t own = own_rows(t, first);
    struct step *step = &panel->step[turn];
    int64_t *exponent = exponents_of_tile(panel, place->solved++);
    place->solved_end = end;
    step->first_row = first;
    gather_sums(g, first, tile.order);
    step->operand = as_const(block_from(panel->rows, own, 0));
    if (g->listed_count)
        TYPED(solve_wide_tile)(g, own, &tile);
    else
        TYPED(solve_tile)(panel, step, &tile, block_from(panel->rows, own, 0), exponent);
    place->x[turn] =
        (struct message){.rows = block_from(panel->rows, own, 0), .exponents = g->exponents + own};

    struct message m = {NULL};
    for (int peer = 0; peer < t->rows.processes && t->rows.processes > 1; peer++) {
        if (peer == t->rows.me ||
            held_before(&t->rows, peer, t->local.order) == held_before(&t->rows, peer, end))
            continue;
        if (!m.range) {
            m = compose(g, step->operand, own, tile.order);
            m.range[0] = step->first_column;
            m.range[1] = step->end_column;
        }
        dispatch(g->post, &m, peer * t->rows.rank_step + t->columns.me * t->columns.rank_step,
                 X_TAG);
    }
}

static void follow(struct grid_panel *g, struct place *place, int64_t first, int64_t end, int turn)
{
    struct step *step = &g->panel->step[turn];
    const struct message m = receive(g, end - first, rank_of_tile(triangle_of(g), first), X_TAG);
    learn_columns(g->panel, &m);
    place->x[turn] = m;
    step->operand = as_const(m.rows);
    step->depth = end - first;
    step->first_column = m.range[0];
    step->end_column = m.range[1];
}

static void apply_pieces(void *context, int64_t first_piece, int64_t end_piece, int thread)
{
    const struct grid_panel *g = context;
    const int64_t first = g->first_row + first_piece * PIECE_ROWS;
    const int64_t rows = smaller(g->end_row, g->first_row + end_piece * PIECE_ROWS) - first;
    const struct const_block a = const_block_from(g->a, first, 0);
    (void)thread;
    if (g->listed_count) {
        TYPED(update_wide_rows)(g, a, first, rows);
        return;
    }
    (void)TYPED(apply_step)(g->step, a, block_from(g->panel->rows, first, 0), rows, rows);
}

/* sums[first:end] -= T[first:end, tile] X[tile], in this process's rows. */
static void apply_step(struct grid_panel *g, int64_t first, int64_t end)
{
    for (g->first_row = first; g->first_row < end; g->first_row = g->end_row) {
        const bool polls = g->post->pending[g->post->next] > 0 && g->first_row == first;
        g->end_row = polls ? smaller(end, first + ROWS_BETWEEN_POLLS) : end;
        poll(g->post);
        share(g->panel->helpers, 0, apply_pieces, g,
              divide_up(g->end_row - g->first_row, PIECE_ROWS));
    }
}

/* The sums of the tiles from `first` up to `end` are complete, as far as this process goes. */
static void send_sums(const struct grid_panel *g, int64_t first, int64_t end)
{
    const struct grid_triangle *t = triangle_of(g);
    for (int64_t next; first < end; first = next) {
        next = grid_tile_end(t, first);
        if (!has_row(t, first))
            continue;
        const int64_t own = own_rows(t, first);
        const struct message m =
            compose(g, as_const(block_from(g->panel->rows, own, 0)), own, next - first);
        dispatch(g->post, &m, rank_of_tile(t, first), SUMS_TAG);
    }
}

/* The start of this process's next tile of columns, or the order. */
static int64_t next_own_column(const struct grid_triangle *t, int64_t from)
{
    while (from < t->local.order && !has_column(t, from))
        from = run_end(&t->columns, from);
    return from;
}

void TYPED(sweep_grid)(struct grid_panel *g)
{
    struct panel *panel = g->panel;
    const struct grid_triangle *t = triangle_of(g);
    const int64_t order = t->local.order, rows = own_rows(t, order);
    struct place place = {0, 0};
    int turn = 0;
    for (int64_t first = next_own_column(t, 0), next; first < order; first = next, turn ^= 1) {
        const int64_t end = grid_tile_end(t, first), below = own_rows(t, end);
        next = next_own_column(t, end);
        if (has_row(t, first) && place.solved_end < end)
            lead(g, &place, first, end, turn);
        if (below == rows)
            break;
        if (!has_row(t, first))
            follow(g, &place, first, end, turn);
        if (!g->listed_count)
            TYPED(prepare_step)(panel, &panel->step[turn]);
        g->step = &panel->step[turn];
        g->a = own_entries(t, 0, first);
        g->x = place.x[turn];
        g->depth = end - first;
        g->x_stride = has_row(t, first) ? panel->t.order : g->depth;

        const int64_t after_next = next < order ? grid_tile_end(t, next) : order;
        apply_step(g, below, own_rows(t, after_next));
        send_sums(g, end, next);
        if (next == end && has_row(t, next))
            lead(g, &place, next, after_next, turn ^ 1);
        apply_step(g, own_rows(t, after_next), rows);
    }
    for (int box = 0; box < OUTBOXES; box++)
        wait_for_outbox(g->post, box);
    blatrs_broadcast(g->problem->grid, rank_of_tile(t, order - 1), panel->state.exponent,
                     (size_t)panel->columns * COLUMN_WORDS * sizeof(int64_t));
}
