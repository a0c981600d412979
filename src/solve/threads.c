/* Workspace and threads for a solve. */
#include "host/threads.h"
#include "solve/job.h"

#include <stdlib.h>

/* A core fetches this far past the end of its panel, and would take another's lines away. */
enum { PREFETCH_REACH = 8192 };
enum { TURNS = 8 };                     /* for each owner, so that they finish together */
#define MOST_WIDE_BYTES (16 * MEGABYTE) /* for the exponents of a group of columns */

int TYPED(threads_worth_using)(double work, int threads)
{
    const double worth = work / WORK_PER_THREAD;
    if (worth < 2)
        return 1;
    const int usable = blatrs_usable_threads(threads, work);
    return worth < usable ? (int)worth : usable;
}

static void lay_out_owner(struct owner *owner, struct arena *arena, struct job *job)
{
    const struct problem *p = &job->problem;
    const struct plan *plan = &job->plan;
    const int64_t width = plan->widest_panel, order = order_of(p);
    const int64_t kept = p->factors > 1 || plan->window_rows ? width : 0;
    owner->job = job;
    owner->route = job->route;
    if (job->route & STRIPS) {
        const bool packs = packs_strips(order, p->columns / plan->team.owners);
        pose_plainly(&owner->plain, p, p->surveys);
        lay_out_strips(&owner->plain, arena, smaller(width, plan->method.kernels->strip_columns));
        if (!methods_of(p->factor)->prepare_strips(p->factor, &owner->plain, packs, arena))
            owner->route &= ~(attempts)STRIPS;
    }
    owner->recurrence_room =
        take(arena, job->route & RECURRENCES ? 1 : 0, bytes_for_recurrences(order, width));
    owner->known = (struct known_amplification){0, 0};
    owner->earlier = take_columns(arena, kept);
    owner->final_exponent = take(arena, width, sizeof(int64_t));
    owner->extremes_of_parts =
        take(arena, (plan->loaded_parts - 1) * EXTREMES * row_reals(width), sizeof(real));
    owner->amplification = take(arena, p->shifts.value ? width : 1, sizeof(int64_t));
    owner->listed = take(arena, width, sizeof(int64_t));
    owner->probe_start = owner->probed_from = owner->probed_to = 0;
    const struct panel_size size = {width,
                                    !(job->route & SWEEP) ? 0
                                    : plan->window_rows   ? plan->window_rows
                                                          : order,
                                    plan->window_rows ? 1 : divide_up(order, plan->method.tile),
                                    plan->steps,
                                    p->shifts.value != NULL,
                                    reals_of_room(p, &plan->method, width),
                                    .keeps_strips = keeps_strips(shape_of(p), plan)};
    TYPED(lay_out_panel)(&owner->panel, arena, &p->factor[0].t, &plan->method, size);
}

/* Owners take a few panels at a turn. Leading zeros make the last ones light if T is reversed. */
static void own_panels(void *context, struct helpers *helpers, int thread)
{
    struct job *job = context;
    const struct problem *p = &job->problem;
    const int64_t panels = job->plan.panels, unit = job->plan.method.panel_kernels->column_unit;
    const int64_t units = divide_up(p->columns - p->first_column, unit);
    const int64_t narrow = units / panels, wider = units % panels;
    const int64_t at_once =
        helpers ? divide_up(panels, (int64_t)TURNS * job->plan.team.owners) : panels;
    struct arena arena = {job->owners + (size_t)thread * job->owner_bytes, 0};
    struct owner *owner = take(&arena, 1, sizeof *owner);
    lay_out_owner(owner, &arena, job);
    owner->panel.helpers = helpers;
    owner->panel.thread = thread;
    for (int64_t next; (next = atomic_fetch_add(&job->next_panel, at_once)) < panels;) {
        for (int64_t turn = next; turn < smaller(panels, next + at_once); turn++) {
            const int64_t index = p->factor[0].t.entries.row_step < 0 ? panels - 1 - turn : turn;
            const int64_t first = p->first_column + (index * narrow + smaller(index, wider)) * unit;
            const int64_t width = (narrow + (index < wider)) * unit;
            TYPED(solve_columns)(owner, first, smaller(first + width, p->columns));
        }
    }
}

static int64_t *find_places(const struct problem *p, struct arena *arena)
{
    const int64_t order = order_of(p);
    int64_t *places = take(arena, order, sizeof *places);
    for (int64_t row = 0; places && row < order; row++)
        places[row] = row;
    for (int64_t row = order - 1; places && row >= 0; row--) {
        const int64_t other = integer_at(p->interchanges.rows, row) - 1, kept = places[row];
        places[row] = places[other];
        places[other] = kept;
    }
    return places;
}

/* A thread's scratch serves rows that change places, the probe, and wide arithmetic. */
static size_t scratch_bytes(const struct job *job)
{
    const struct problem *p = &job->problem;
    const int64_t order = order_of(p), width = job->plan.widest_panel;
    const int64_t moved = p->interchanges.rows.at ? smaller(order, rows_moved_at_once(width)) : 0;
    const int64_t bytes = larger(moved * row_reals(width) * (int64_t)sizeof(real),
                                 job->wide_group * order * PARTS * (int64_t)sizeof(double));
    return (size_t)round_up(larger(bytes, p->goal == DIRECTION || !(job->route & SWEEP)
                                              ? 0
                                              : (int64_t)TYPED(probe_bytes)(job)),
                            CACHE_LINE);
}

/* Returns the team's memory. */
static void *lay_out_job(struct job *job, struct arena *arena)
{
    struct problem *p = &job->problem;
    const struct plan *plan = &job->plan;
    const int64_t order = order_of(p), words = envelope_words(order);
    if (!arena->memory) {
        struct arena of_owner = {NULL, 0};
        struct owner sizing;
        (void)take(&of_owner, 1, sizeof sizing);
        lay_out_owner(&sizing, &of_owner, job);
        job->owner_bytes = of_owner.used + (plan->team.threads > 1 ? PREFETCH_REACH : 0);
        job->wide_group = smaller(WIDE_GROUP, plan->widest_panel);
        while (job->wide_group > 1 + p->shifts.paired &&
               (size_t)(job->wide_group * order * PARTS) * sizeof(double) > MOST_WIDE_BYTES)
            job->wide_group = divide_up(job->wide_group, 2);
        job->scratch_bytes = scratch_bytes(job);
    }
    job->places = p->interchanges.rows.at ? find_places(p, arena) : NULL;
    for (int factor = 0; factor < p->factors; factor++) {
        if (p->envelope[factor] || !plan->keeps_envelope)
            continue;
        if (factor > 0 && p->factor->kind == INDEFINITE) { /* both are L */
            p->envelope[factor] = p->envelope[0];
            continue;
        }
        void *envelope = take(arena, words, sizeof *p->envelope[factor]);
        p->envelope[factor] =
            envelope ? memset(envelope, 0, (size_t)words * sizeof(int64_t)) : NULL;
    }
    job->put_off = take(arena, p->goal == VALUES ? p->columns : 0, sizeof *job->put_off);
    if (job->put_off && p->goal == VALUES)
        memset(job->put_off, 0, (size_t)p->columns * sizeof *job->put_off);
    job->owners = take(arena, plan->team.owners, job->owner_bytes);
    job->scratch = take(arena, plan->team.threads, job->scratch_bytes);
    return plan->team.threads > 1 ? take(arena, 1, blatrs_team_bytes(plan->team.owners)) : NULL;
}

/* Copies the marks of the columns that are put off, since the workspace is about to be returned. */
static int hand_back_columns(const struct job *job)
{
    const struct problem *p = &job->problem;
    *p->put_off = blatrs_allocate((size_t)p->columns * sizeof *job->put_off);
    for (int64_t c = 0; c < p->columns; c++) {
        if (*p->put_off)
            (*p->put_off)[c] = job->put_off[c];
        else if (job->put_off[c])
            (void)TYPED(solve_by_columns)(p, c, c + 1, scratch_of(job, 0));
    }
    return *p->put_off ? PUT_OFF : BLATRS_OK;
}

static int run(const struct job *planned, void *memory, const struct caller *caller)
{
    struct arena arena = {memory, 0};
    struct job *job = memcpy(take(&arena, 1, sizeof *job), planned, sizeof *job);
    void *team = lay_out_job(job, &arena);
    struct problem *p = &job->problem;
    if (!p->surveys)
        p->surveys = job->surveys;
    blatrs_run_team(team, job->plan.team, own_panels, job, caller);
    free(job->promoted);
    if (job->result == IRREGULAR)
        return p->goal == VALUES ? PUT_OFF
                                 : TYPED(solve_by_columns)(p, 0, p->columns, scratch_of(job, 0));
    return job->result == PUT_OFF ? hand_back_columns(job) : (int)job->result;
}

/* Where the workspace does not fit, that of fewer threads may. */
NOINLINE int TYPED(solve_in_panels)(const struct problem *p, attempts route, int64_t first,
                                    const struct caller *caller)
{
    struct job job = {*p, route, .known_regular = p->known_regular};
    job.problem.first_column = first;
    const struct shape shape = shape_of(&job.problem);
    for (int threads = caller->threads;; threads = job.plan.team.threads / 2) {
        struct arena size = {NULL, 0};
        job.plan = TYPED(make_plan)(shape, TYPED(threads_worth_using)(work_of(shape), threads));
        (void)take(&size, 1, sizeof job);
        (void)lay_out_job(&job, &size);
        if (job.plan.team.threads == 1 && size.used <= MOST_STACK_WORKSPACE)
            return run(&job, ON_STACK(size.used), caller);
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
