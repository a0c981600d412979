/* A solve on a grid, a panel at a time. Every process knows how each column ended, so all of them
 * weigh the same doubts and take the same path. */
#include "grid/job.h"
#include "solve/plan.h"

/* The sums of a panel are no larger than a process's share of B, unless that is very narrow. */
enum {
    NARROWEST_BYTES = 256,
    WIDEST_BYTES = 4096,
    LEAST_GEMM_TILE = 128 /* with shorter tiles, packing costs more than it saves */
};

static int64_t longest_tile(const struct grid_triangle *t)
{
    int64_t rows = smaller(LARGEST_GRID_TILE, t->local.order);
    for (const struct axis *a = &t->rows; a; a = a == &t->rows ? &t->columns : NULL)
        if (a->processes > 1)
            rows = smaller(rows, larger(a->first_block, a->block));
    return rows;
}

static int64_t panel_width(const struct grid_problem *p)
{
    const int64_t entry = sizeof(scalar), sharers = p->t.columns.processes;
    const int64_t widest = longest_tile(&p->t) < LEAST_GEMM_TILE ? STREAMING_BYTES : WIDEST_BYTES;
    const int64_t most =
        larger(NARROWEST_BYTES / entry, smaller(smaller(widest, WIDEST_BYTES / sharers) / entry,
                                                divide_up(p->columns, sharers)));
    const int64_t width = divide_up(p->columns, divide_up(p->columns, most));
    return p->columns == 1 ? 1 : round_up(width, chosen_kernels()->strips.column_unit);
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

static void lay_out_grid_panel(struct grid_panel *g, struct panel *panel, struct arena *arena,
                               struct grid_job *job, int64_t width)
{
    const struct grid_triangle *t = &job->problem.t;
    struct method method =
        TYPED(choose_method)(&t->local, smaller(width, job->problem.columns), false);
    if (width > 1)
        method.panel_kernels = &method.kernels->strips;
    method.tile = longest_tile(t);
    method.flushes &= !SINGLE; /* there is no second sweep here for what that would cost */
    struct triangle own = t->local;
    own.order = own_rows(t, t->local.order);
    const int64_t tiles = list_tiles(t, job->tile_rows);
    *g = (struct grid_panel){panel, &job->problem, &job->post};
    TYPED(lay_out_panel)
    (panel, arena, &own, &method, (struct panel_size){width, own.order, tiles, 2});
    panel->tiles = tiles;
    panel->tile_rows = job->tile_rows;
    panel->columns = width;
    panel->padded_columns = round_up(width, method.panel_kernels->column_unit);
}

static void *lay_out(struct grid_job *job, struct arena *arena)
{
    const struct grid_problem *p = &job->problem;
    struct grid_panel *g = &job->panel;
    job->width = panel_width(p);
    job->tile_rows = take(arena, list_tiles(&p->t, NULL), sizeof *job->tile_rows);
    lay_out_grid_panel(g, &job->own_panel, arena, job, job->width);
    lay_out_grid_panel(&job->probe, &job->own_probe.panel, arena, job, 1);
    g->listed = take(arena, job->width, sizeof *g->listed);
    g->exponents = take(arena, job->width * g->panel->t.order, sizeof *g->exponents);
    job->words = take(arena, 3 * job->width, sizeof *job->words);
    TYPED(lay_out_exchange)(&job->exchange, arena, p, job->width);

    const size_t bytes = message_bytes(g->panel, g->panel->method.tile, job->width);
    job->post = (struct post){.inbox = {take(arena, 1, bytes)}};
    job->post.inbox[1] = take(arena, 1, bytes);
    for (int box = 0; box < OUTBOXES; box++) {
        job->post.outbox[box] = take(arena, 1, bytes);
        job->post.requests[box] = take(arena, p->t.rows.processes, sizeof(MPI_Request));
    }
    return take(arena, 1, blatrs_team_bytes(1));
}

size_t TYPED(grid_workspace_bytes)(const struct grid_problem *p)
{
    struct grid_job job = {.problem = *p};
    struct arena arena = {NULL, 0};
    (void)take(&arena, 1, sizeof job);
    if (p->t.local.order > 0 && p->columns > 0)
        (void)lay_out(&job, &arena);
    return arena.used;
}

/* Measures the right-hand sides where they lie, and agrees on their exponents. */
static void start_columns(struct grid_job *job)
{
    struct panel *panel = &job->own_panel;
    const struct columns s = panel->state;
    for (const struct rows *tile = panel->tile_rows; tile < panel->tile_rows + panel->tiles; tile++)
        TYPED(measure_input)
        (panel, block_from(panel->rows, tile->first, 0), tile->end - tile->first);
    int64_t *word = job->words;
    for (int64_t c = 0; c < panel->columns; c++, word += 3) {
        word[0] = s.largest_b[c];
        word[1] = -s.smallest_b[c];
        word[2] = -s.smallest_nonzero[c];
    }
    blatrs_largest_on_grid(job->problem.grid, job->words, 3 * panel->columns);
    word = job->words;
    for (int64_t c = 0; c < panel->columns; c++, word += 3) {
        s.largest_b[c] = word[0];
        s.smallest_b[c] = -word[1];
        s.smallest_nonzero[c] = -word[2];
    }
    TYPED(start_columns)(panel);
    if (panel->t.order > 0)
        TYPED(enter_rows)(panel, panel->rows, panel->t.order);
}

struct survey TYPED(survey_of_job)(void *context, int factor)
{
    struct grid_job *job = context;
    (void)factor;
    if (!job->surveyed)
        job->survey = TYPED(survey_on_grid)(job->problem.grid, &job->problem.t);
    job->surveyed = true;
    return job->survey;
}

static int64_t amplification(void *context, int64_t column)
{
    struct grid_job *job = context;
    (void)column;
    if (!job->probed) {
        TYPED(assign_columns)(job->probe.panel, 1, (struct shifts){NULL}, 0, SOLUTION);
        TYPED(start_probe)(&job->own_probe, false);
        TYPED(sweep_grid)(&job->probe);
    }
    job->probed = true;
    return amplification_of(&job->own_probe, 0);
}

/* Returns how many columns were abandoned. The others are in B. */
static int64_t sweep_panel(struct grid_job *job)
{
    const struct grid_problem *p = &job->problem;
    struct grid_panel *g = &job->panel;
    struct panel *panel = g->panel;
    const struct bounds bounds = {
        TYPED(survey_of_job), amplification, job, p->t.local.order, 1, p->goal};
    panel->coverage = g->first_column == 0 ? first_coverage(p->goal) : COVERS_NOTHING;
    clear_rows(panel->rows, panel->t.order);
    TYPED(exchange_columns)(&job->exchange, g, false, false);
    start_columns(job);
    TYPED(sweep_grid)(g);
    TYPED(weigh_doubts)(panel, panel->state, &bounds);

    int64_t abandoned = 0;
    for (int64_t c = 0; c < panel->columns; c++)
        abandoned += !is_live(panel, c);
    if (abandoned > 0 && !is_regular(TYPED(survey_of_job)(job, 0), false))
        return abandoned;
    for (int64_t c = 0; c < panel->columns; c++) {
        job->words[c] = final_exponent(p->goal, panel->state.largest_x[c]);
        report_on_grid(p, g->first_column + c, job->words[c]);
    }
    TYPED(reconcile_tiles)(panel, 0, panel->tiles, job->words);
    TYPED(exchange_columns)(&job->exchange, g, false, true);
    return abandoned;
}

static void solve_panels(void *context, struct helpers *helpers, int thread)
{
    struct grid_job *job = context;
    const struct grid_problem *p = &job->problem;
    struct grid_panel *g = &job->panel;
    (void)thread;
    g->panel->helpers = job->probe.panel->helpers = helpers;
    for (g->first_column = 0; g->first_column < p->columns; g->first_column += job->width) {
        const int64_t count = smaller(job->width, p->columns - g->first_column);
        TYPED(assign_columns)(g->panel, count, (struct shifts){NULL}, 0, p->goal);
        const bool is_irregular = job->surveyed && !is_regular(job->survey, false);
        if (is_irregular || sweep_panel(job) > 0)
            job->result = (int)larger(job->result, TYPED(solve_abandoned_on_grid)(job));
    }
}

int TYPED(solve_on_grid)(const struct grid_problem *p, void *workspace, const struct caller *caller)
{
    const double order = (double)p->t.local.order;
    if (order == 0 || p->columns == 0) {
        for (int64_t column = 0; column < p->columns; column++)
            report_on_grid(p, column, 0);
        return BLATRS_OK;
    }
    struct arena arena = {workspace, 0};
    struct grid_job *job = take(&arena, 1, sizeof *job);
    *job = (struct grid_job){.problem = *p};
    void *team = lay_out(job, &arena);
    job->post.communicator = MPI_Comm_f2c((MPI_Fint)p->grid->communicator);

    const double operations = order * order / 2 / p->grid->rows / p->grid->columns * PARTS *
                              (double)divide_up(p->columns * (int64_t)sizeof(scalar), CACHE_LINE);
    const int threads = (int)smaller(TYPED(threads_worth_using)(operations, caller->threads),
                                     larger(1, job->own_panel.t.order / ROWS_FOR_A_THREAD));
    blatrs_run_team(team, (struct team_size){threads, 1, true}, solve_panels, job, caller);
    return job->result;
}
