/* A solve on a grid, a few panels at a time. Every process knows how each column ended, so all of
 * them weigh the same doubts and take the same path. */
#include "drivers/grid/job.h"

/* Measures the right-hand sides where they lie, and agrees on their exponents. */
static void agree_on_exponents(struct grid_job *job, struct panel *panel)
{
    const struct columns s = panel->state;
    for (int64_t tile = 0; tile < panel->tiles; tile++) {
        const struct rows rows = rows_of_tile(panel, tile);
        TYPED(measure_input)(panel, rows_from(panel, rows.first), rows.end - rows.first);
    }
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
        TYPED(assign_columns)(&job->probe.panel, 1, (struct shifts){NULL}, 0, SOLUTION);
        TYPED(start_probe)(&job->probe, false);
        TYPED(sweep_grid)(&job->probe_panel, 1);
    }
    job->probed = true;
    return amplification_of(&job->probe, 0);
}

static void load_grid_panel(struct grid_job *job, struct grid_panel *g)
{
    clear_rows(g->panel->rows, g->panel->t.order);
    TYPED(exchange_columns)(&job->exchange, g, false, false);
    agree_on_exponents(job, g->panel);
}

static bool has_irregular_survey(const struct grid_job *job)
{
    return job->surveyed && !is_regular(job->survey, false);
}

/* Returns whether all the columns of a swept panel are now in B. */
static bool store_grid_panel(struct grid_job *job, struct grid_panel *g)
{
    const struct grid_problem *p = &job->problem;
    struct panel *panel = g->panel;
    const struct bounds bounds = {
        TYPED(survey_of_job), amplification, NULL, job, p->t.local.order, 1, p->goal};
    TYPED(weigh_doubts)(panel, panel->state, &bounds);
    bool all = true;
    for (int64_t c = 0; c < panel->columns; c++)
        all &= is_live(panel, c);
    if (!all && !is_regular(TYPED(survey_of_job)(job, 0), false))
        return false;
    for (int64_t c = 0; c < panel->columns; c++) {
        job->words[c] = final_exponent(p->goal, panel->state.largest_x[c]);
        report_in(p->scale, p->exponent, g->first_column + c, job->words[c]);
        count_finished(SWEEP, is_live(panel, c));
    }
    TYPED(reconcile_tiles)(panel, 0, panel->tiles, job->words);
    TYPED(exchange_columns)(&job->exchange, g, false, true);
    return all;
}

static void solve_panels(void *context, struct helpers *helpers, int thread)
{
    struct grid_job *job = context;
    const struct grid_problem *p = &job->problem;
    (void)thread;
    job->probe.panel.helpers = helpers;
    for (int64_t next = 0; next < p->columns && !blatrs_has_failed(p->grid);) {
        int count = 0;
        for (; count < job->in_flight && next < p->columns; count++, next += job->width) {
            struct grid_panel *g = &job->panels[count];
            g->first_column = next;
            g->panel->helpers = helpers;
            const int64_t width = smaller(job->width, p->columns - next);
            TYPED(assign_columns)(g->panel, width, (struct shifts){NULL}, 0, p->goal);
            if (!has_irregular_survey(job))
                load_grid_panel(job, g);
        }
        if (!has_irregular_survey(job))
            TYPED(sweep_grid)(job->panels, count);
        for (struct grid_panel *g = job->panels;
             g < job->panels + count && !blatrs_has_failed(p->grid); g++)
            if (has_irregular_survey(job) || !store_grid_panel(job, g))
                job->result = (int)larger(job->result, TYPED(solve_abandoned_on_grid)(job, g));
    }
}

int TYPED(solve_on_grid)(const struct grid_problem *p, void *workspace, const struct caller *caller)
{
    const double order = (double)p->t.local.order;
    if (order == 0 || p->columns == 0) {
        for (int64_t column = 0; column < p->columns; column++)
            report_in(p->scale, p->exponent, column, 0);
        return BLATRS_OK;
    }
    struct arena arena = {workspace, 0};
    struct grid_job *job = take(&arena, 1, sizeof *job);
    *job = (struct grid_job){.problem = *p};
    void *team = TYPED(lay_out_grid_job)(job, &arena);

    const double work = order * order / 2 / p->grid->rows / p->grid->columns * PARTS *
                        (double)divide_up(p->columns, chosen_kernels()->strips.column_unit);
    const int64_t most = larger(1, job->probe.panel.t.order / ROWS_FOR_A_THREAD);
    const int threads = p->grid->allows_threads
                            ? (int)smaller(TYPED(threads_worth_using)(work, caller->threads), most)
                            : 1;
    blatrs_run_team(team, (struct team_size){threads, 1, true}, solve_panels, job, caller);
    return blatrs_has_failed(p->grid) ? BLATRS_MPI_FAILED : job->result;
}
