/* Workspace and threads for a solve. */
#include "solve/job.h"
#include "solve/wide.h"

/* Enough for a strip of a small system, or a column of a large one; safe on a 256 KB stack. */
enum { STACK_WORKSPACE = 92 * 1024 };
/* A core fetches this far past the end of its panel, and would take another's lines away. */
enum { PREFETCH_REACH = 8192 };
#define MOST_WIDE_BYTES (16 * MEGABYTE) /* for the exponents of a group of columns */

static void lay_out_desk(struct desk *desk, struct arena *arena, struct job *job)
{
    const struct problem *p = &job->problem;
    const struct plan *plan = &job->plan;
    const int64_t width = plan->widest_panel, order = p->t[0].order;
    desk->job = job;
    desk->earlier =
        take(arena, p->factors > 1 || plan->window_rows ? width : 0, sizeof(struct column));
    desk->final_exponent = take(arena, width, sizeof(int64_t));
    desk->amplification = take(arena, p->shifts.value ? width : 1, sizeof(int64_t));
    desk->abandoned = take(arena, width, sizeof(int64_t));
    desk->probed_from = desk->probed_to = 0;
    TYPED(lay_out_panel)
    (&desk->panel, arena, &p->t[0], &plan->method,
     (struct panel_size){width, plan->window_rows ? plan->window_rows : order,
                         plan->window_rows ? 1 : divide_up(order, plan->method.tile),
                         plan->team.helps ? 2 : 1, p->shifts.value != NULL});
    if (plan->window_rows) {
        desk->panel.window = &TYPED(window_on_b);
        desk->panel.window_row = &desk->first_row;
    }
}

/* Owners take the panels in turn. Leading zeros make the last ones light if T is reversed. */
static void own_panels(void *context, struct crew *crew, int owner)
{
    struct job *job = context;
    const struct problem *p = &job->problem;
    const int64_t panels = job->plan.panels, unit = job->plan.method.panel_kernels->column_unit;
    const int64_t units = divide_up(p->columns, unit), narrow = units / panels;
    const struct panel_shifts shifts = {p->shifts, p->goal == EIGENVECTOR};
    struct arena arena = {job->desks + (size_t)owner * job->desk_bytes, 0};
    struct desk *desk = take(&arena, 1, sizeof *desk);
    lay_out_desk(desk, &arena, job);
    desk->panel.crew = crew;
    desk->panel.owner = owner;
    for (int64_t turn = 0; (crew ? turn = job->next_panel++ : turn) < panels; turn++) {
        const int64_t index = p->t[0].entries.row_step < 0 ? panels - 1 - turn : turn;
        const int64_t first = (index * narrow + smaller(index, units % panels)) * unit;
        const int64_t width = (narrow + (index < units % panels)) * unit;
        desk->first_column = first;
        TYPED(assign_columns)(&desk->panel, smaller(width, p->columns - first), &shifts, first);
        TYPED(solve_panel)(desk);
    }
}

/* Returns the team's memory. A thread's scratch serves the probe, and then wide arithmetic. */
static void *lay_out_job(struct job *job, struct arena *arena)
{
    struct problem *p = &job->problem;
    const struct plan *plan = &job->plan;
    const int64_t order = p->t[0].order, words = outline_words(order);
    if (!arena->memory) {
        struct arena desk = {NULL, 0};
        struct desk sizing;
        (void)take(&desk, 1, sizeof sizing);
        lay_out_desk(&sizing, &desk, job);
        job->desk_bytes = desk.used + (plan->team.threads > 1 ? PREFETCH_REACH : 0);
        job->wide_group = smaller(WIDE_GROUP, plan->widest_panel);
        while (job->wide_group > 1 + p->shifts.paired &&
               (size_t)(job->wide_group * order) * sizeof(double) > MOST_WIDE_BYTES)
            job->wide_group = divide_up(job->wide_group, 2);
        job->scratch_bytes =
            (size_t)round_up(larger(job->wide_group * order * (int64_t)sizeof(double),
                                    p->goal == DIRECTION ? 0 : (int64_t)TYPED(probe_bytes)(job)),
                             CACHE_LINE);
    }
    for (int factor = 0; factor < p->factors; factor++) {
        if (p->outline[factor] || words <= 2 || p->t[0].band != DENSE || p->t[0].quasi)
            continue;
        void *outline = take(arena, words, sizeof *p->outline[factor]);
        p->outline[factor] = outline ? memset(outline, 0, (size_t)words * sizeof(int64_t)) : NULL;
    }
    job->desks = take(arena, plan->team.owners, job->desk_bytes);
    job->scratch = take(arena, plan->team.threads, job->scratch_bytes);
    return plan->team.threads > 1 ? take(arena, 1, blatrs_team_bytes(plan->team.owners)) : NULL;
}

static int run(const struct job *planned, void *memory, const struct caller *caller)
{
    struct arena arena = {memory, 0};
    struct job *job = memcpy(take(&arena, 1, sizeof *job), planned, sizeof *job);
    void *team = lay_out_job(job, &arena);
    if (!job->problem.surveys)
        job->problem.surveys = job->surveys;
    blatrs_run_team(team, job->plan.team, own_panels, job, caller);
    return job->result == IRREGULAR ? TYPED(solve_by_columns)(&job->problem, scratch_of(job, 0))
                                    : job->result;
}

/* Where the workspace does not fit, that of fewer threads may. */
static NOINLINE int solve_in_panels(const struct problem *p, const struct caller *caller)
{
    _Alignas(CACHE_LINE) double stack[STACK_WORKSPACE / sizeof(double)];
    struct job job = {.problem = *p};
    for (int threads = caller->threads;; threads = job.plan.team.threads / 2) {
        struct arena size = {NULL, 0};
        job.plan = TYPED(make_plan)(p, threads);
        (void)take(&size, 1, sizeof job);
        (void)lay_out_job(&job, &size);
        if (job.plan.team.threads == 1 && size.used <= sizeof stack)
            return run(&job, stack, caller);
        void *memory = blatrs_take_workspace(size.used);
        if (memory) {
            const int result = run(&job, memory, caller);
            blatrs_return_workspace(memory);
            return result;
        }
        if (job.plan.team.threads == 1)
            return BLATRS_NO_MEMORY;
    }
}

int TYPED(solve_problem)(const struct problem *p, const struct caller *caller)
{
    const struct triangle *t = &p->t[0];
    if (t->order == 0 || p->columns == 0) {
        for (int64_t column = 0; column < p->columns; column++)
            report_exponent(p, column, 0);
        return BLATRS_OK;
    }
    const int result = p->columns == 1 ? TYPED(solve_short_column)(p) : -1;
    return result >= 0 ? result : solve_in_panels(p, caller);
}
