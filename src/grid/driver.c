/* A solve on a grid, a panel at a time. Every process knows how each column ended, so all of them
 * weigh the same doubts and take the same path. */
#include "grid/job.h"
#include "solve/trust.h"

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

static void lay_out_grid_panel(struct grid_panel *g, struct arena *arena, struct grid_job *job,
                               int64_t width)
{
    const struct grid_triangle *t = &job->problem.t;
    struct method method =
        TYPED(choose_method)(&t->local, smaller(width, job->problem.columns), false);
    if (width > 1)
        method.panel_kernels = &method.kernels->strips;
    method.tile = longest_tile(t);
    struct triangle own = t->local;
    own.order = own_rows(t, t->local.order);
    int64_t tiles = 0;
    for (int64_t first = 0, end; next_solved_tile(t, &first, &end); first = end)
        tiles++;
    *g = (struct grid_panel){.problem = &job->problem, .post = &job->post};
    TYPED(lay_out_panel)
    (&g->panel, arena, &own, &method, (struct panel_size){width, own.order, tiles, 2, false});
    TYPED(assign_columns)(&g->panel, width, NULL, 0);
}

static void *lay_out(struct grid_job *job, struct arena *arena)
{
    const struct grid_problem *p = &job->problem;
    struct grid_panel *g = &job->panel;
    job->width = panel_width(p);
    lay_out_grid_panel(g, arena, job, job->width);
    lay_out_grid_panel(&job->probe, arena, job, 1);
    g->listed = take(arena, job->width, sizeof *g->listed);
    g->exponents = take(arena, job->width * g->panel.t.order, sizeof *g->exponents);
    job->words = take(arena, 3 * job->width, sizeof *job->words);
    TYPED(lay_out_exchange)(&job->exchange, arena, p, job->width);

    const size_t bytes = message_bytes(&g->panel, g->panel.method.tile, job->width);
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

static void new_columns(const struct grid_panel *g, bool steep)
{
    const struct panel *panel = &g->panel;
    clear_rows(panel->rows, panel->t.order);
    for (int64_t c = 0; c < panel->columns; c++) {
        panel->column[c] = new_column(steep);
        panel->given_exponent[c] = 0;
        panel->rows_exponent[c] = MAGNITUDE_OF_ZERO;
    }
}

/* Measures the right-hand sides where they lie, agrees on their exponents, and sweeps. */
static void start_and_sweep(struct grid_job *job, struct grid_panel *g)
{
    struct panel *panel = &g->panel;
    const struct grid_triangle *t = &job->problem.t;
    for (int64_t first = 0, end; next_solved_tile(t, &first, &end); first = end)
        TYPED(measure_input)
    (panel, block_from(panel->rows, own_rows(t, first), 0), end - first, false);
    int64_t *word = job->words;
    for (int64_t c = 0; c < panel->columns; c++, word += 3) {
        word[0] = panel->rows_exponent[c];
        word[1] = -panel->column[c].smallest_b;
        word[2] = -panel->column[c].smallest_nonzero;
    }
    blatrs_largest_on_grid(job->problem.grid, job->words, 3 * panel->columns);
    word = job->words;
    for (int64_t c = 0; c < panel->columns; c++, word += 3) {
        panel->rows_exponent[c] = word[0];
        panel->column[c].smallest_b = -word[1];
        panel->column[c].smallest_nonzero = -word[2];
    }
    TYPED(start_columns)(panel, true);
    for (int64_t first = 0, end; next_solved_tile(t, &first, &end); first = end)
        TYPED(enter_rows)(panel, block_from(panel->rows, own_rows(t, first), 0), end - first);
    TYPED(sweep_grid)(g);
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
    const struct grid_triangle *t = &job->problem.t;
    const struct panel *probe = &job->probe.panel;
    (void)column;
    if (!job->probed) {
        clear_rows(probe->rows, probe->t.order);
        *probe->column = new_probe_column();
        *probe->rows_exponent = PROBE_EXPONENT;
        for (int64_t first = 0, end; next_solved_tile(t, &first, &end); first = end) {
            const struct triangle tile = own_tile(t, first, end);
            add_probe_entries(block_from(probe->rows, own_rows(t, first), 0), &tile, 0, first, 1);
        }
        TYPED(sweep_grid)(&job->probe);
    }
    job->probed = true;
    return amplification_of(probe->column);
}

/* Returns how many columns were abandoned. The others are in B. */
static int64_t sweep_panel(struct grid_job *job)
{
    const struct grid_problem *p = &job->problem;
    struct grid_panel *g = &job->panel;
    struct panel *panel = &g->panel;
    const struct evidence evidence = {
        TYPED(survey_of_job), amplification, job, p->t.local.order, 1, p->goal, false};
    panel->witness = g->first_column == 0 ? first_witness(p->goal) : NO_COLUMN;
    TYPED(exchange_columns)(&job->exchange, g, false, false);
    start_and_sweep(job, g);

    int64_t abandoned = 0;
    for (int64_t c = 0; c < panel->columns; c++) {
        struct column *column = &panel->column[c];
        if (!column->abandoned && may_have_lost(column))
            column->abandoned = !TYPED(can_trust)((const struct column *[]){column}, c, &evidence);
        abandoned += column->abandoned;
    }
    if (abandoned > 0 && !is_regular(TYPED(survey_of_job)(job, 0), false))
        return abandoned;

    for (int64_t c = 0; c < panel->columns; c++) {
        job->words[c] = final_exponent(p->goal, panel->column[c].largest_x);
        report_on_grid(p, g->first_column + c, job->words[c]);
    }
    for (int64_t first = 0, end, tile = 0; next_solved_tile(&p->t, &first, &end); first = end)
        TYPED(change_exponents)
    (panel, block_from(panel->rows, own_rows(&p->t, first), 0), end - first,
     exponents_of_tile(panel, tile++), job->words, false);
    TYPED(exchange_columns)(&job->exchange, g, false, true);
    return abandoned;
}

static void solve_panels(void *context, struct crew *crew, int owner)
{
    struct grid_job *job = context;
    const struct grid_problem *p = &job->problem;
    struct grid_panel *g = &job->panel;
    (void)owner;
    g->panel.crew = job->probe.panel.crew = crew;
    job->probe.panel.is_probe = true;
    for (g->first_column = 0; g->first_column < p->columns; g->first_column += job->width) {
        TYPED(assign_columns)
        (&g->panel, smaller(job->width, p->columns - g->first_column), NULL, 0);
        new_columns(g, p->goal != SOLUTION);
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
                                     larger(1, job->panel.panel.t.order / ROWS_FOR_A_THREAD));
    blatrs_run_team(team, (struct team_size){threads, 1, true}, solve_panels, job, caller);
    return job->result;
}
