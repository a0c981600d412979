/* How a problem on a grid is cut up. What processes share follows from the problem and the grid
 * alone, and never from a process's vectors, threads or memory. */
#include "drivers/grid/job.h"

enum {
    NARROWEST_BYTES = 256,  /* of a row of a panel */
    WIDEST_BYTES = 4096,    /* the same, and of all those in flight */
    STREAMING_BYTES = 1024, /* the same for tiles that are too short for gemm */
    LEAST_GEMM_TILE = 128   /* with shorter tiles, packing costs more than it saves */
};

static int64_t longest_tile(const struct grid_triangle *t)
{
    int64_t rows = smaller(LARGEST_GRID_TILE, t->local.order);
    for (const struct axis *a = &t->rows; a; a = a == &t->rows ? &t->columns : NULL)
        if (a->processes > 1)
            rows = smaller(rows, larger(a->first_block, a->block));
    return rows;
}

/* Panels narrow as the grid widens, and more of them are in flight, so that all its columns have
 * work. */
static void choose_panels(struct grid_job *job)
{
    const struct grid_problem *p = &job->problem;
    const int64_t entry = sizeof(scalar), sharers = p->t.columns.processes;
    const int64_t widest = longest_tile(&p->t) < LEAST_GEMM_TILE ? STREAMING_BYTES : WIDEST_BYTES;
    const int64_t most =
        larger(NARROWEST_BYTES / entry, smaller(smaller(widest, WIDEST_BYTES / sharers) / entry,
                                                divide_up(p->columns, sharers)));
    const int64_t width = divide_up(p->columns, divide_up(p->columns, most));
    job->width = p->columns == 1 ? 1 : round_up(width, CACHE_LINE / entry);
    job->in_flight =
        (int)larger(1, smaller(smaller(larger(sharers, p->t.rows.processes) / 2,
                                       WIDEST_BYTES / larger(NARROWEST_BYTES, job->width * entry)),
                               divide_up(p->columns, job->width)));
}

/* The tiles that this process solves. Returns how many, and lists them unless the list is null. */
static int64_t list_tiles(const struct grid_triangle *t, struct rows *list)
{
    int64_t count = 0;
    for (int64_t first = 0, end; first < t->local.order; first = end) {
        end = grid_tile_end(t, first);
        if (list && has_row(t, first) && has_column(t, first))
            list[count] = (struct rows){own_rows(t, first), own_rows(t, end)};
        count += has_row(t, first) && has_column(t, first);
    }
    return count;
}

struct grid_sizes {
    int64_t tiles, rows_of_sums;
};

static void lay_out_grid_panel(struct grid_panel *g, struct panel *panel, struct arena *arena,
                               const struct grid_job *job, int64_t width, struct grid_sizes sizes)
{
    const struct grid_triangle *t = &job->problem.t;
    const struct shape shape = shape_of_triangle(&t->local, smaller(width, job->problem.columns));
    struct method method = TYPED(choose_method)(shape);
    method.tile = longest_tile(t);
    /* Single precision cannot spare what flushing loses, as there is no second sweep here. In
     * double, any process may flush. */
    method.flushes &= !SINGLE;
    method.others_flush = !SINGLE;
    struct triangle own = t->local;
    own.order = own_rows(t, t->local.order);
    const struct panel_size size = {width, own.order, sizes.tiles, 2};
    TYPED(lay_out_panel)(panel, arena, &own, &method, size);
    panel->tiles = sizes.tiles;
    panel->tile_rows = job->tile_rows;
    panel->columns = width;
    *g = (struct grid_panel){panel, &job->problem, 0, FIRST_PANEL_TAG};
    for (int box = 0; box < BOXES; box++) {
        const int64_t rows = box < SUMS_IN ? method.tile : sizes.rows_of_sums;
        g->box[box] = (struct box){take(arena, 1, message_bytes(panel, rows, width)),
                                   {MPI_REQUEST_NULL, MPI_REQUEST_NULL}};
    }
}

void *TYPED(lay_out_grid_job)(struct grid_job *job, struct arena *arena)
{
    const struct grid_problem *p = &job->problem;
    choose_panels(job);
    job->tile_rows = take(arena, list_tiles(&p->t, NULL), sizeof *job->tile_rows);
    const struct grid_sizes sizes = {list_tiles(&p->t, job->tile_rows),
                                     TYPED(most_rows_of_sums)(&p->t)};
    int64_t *listed = take(arena, job->width, sizeof *listed);
    double *exponents =
        take(arena, job->width * own_rows(&p->t, p->t.local.order) * PARTS, sizeof *exponents);
    const int64_t own_columns = local_index(&p->t.columns, p->t.local.order);
    int64_t *envelope = take(arena, own_columns, sizeof *envelope);
    if (envelope)
        memset(envelope, 0, (size_t)own_columns * sizeof *envelope);
    for (int i = 0; i < job->in_flight; i++) {
        struct grid_panel *g = &job->panels[i];
        struct panel *panel = take(arena, 1, sizeof *panel);
        lay_out_grid_panel(g, panel ? panel : &job->probe.panel, arena, job, job->width, sizes);
        g->tag += 2 * i;
        g->envelope = envelope;
        g->listed = listed;
        g->exponents = exponents;
    }
    lay_out_grid_panel(&job->probe_panel, &job->probe.panel, arena, job, 1, sizes);
    job->probe_panel.envelope = envelope;
    job->words = take(arena, 3 * job->width, sizeof *job->words);
    TYPED(lay_out_exchange)(&job->exchange, arena, p, job->width);
    return take(arena, 1, blatrs_team_bytes(1));
}

size_t TYPED(grid_workspace_bytes)(const struct grid_problem *p)
{
    struct grid_job job = {.problem = *p};
    struct arena arena = {NULL, 0};
    (void)take(&arena, 1, sizeof job);
    if (p->t.local.order > 0 && p->columns > 0)
        (void)TYPED(lay_out_grid_job)(&job, &arena);
    return arena.used;
}
