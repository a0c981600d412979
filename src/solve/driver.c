/* Workspace and threads for a solve. This is the only file with a parallel region. */
#include "host/float_state.h"
#include "host/host.h"
#include "solve/panel.h"

#include <omp.h>

/* Enough for a strip of a small system, or a column of a large one; safe on a 256 KB stack. */
enum { STACK_WORKSPACE = 84 * 1024 };

struct job {
    const struct problem *problem;
    struct plan plan;
    char *memory;
    size_t crew_bytes;
};

static void meet_team(void)
{
#pragma omp barrier
}

/* The team may be smaller than planned. OpenMP's only barrier is that of the whole team, so crews
 * keep in step, and one that has run out of panels sweeps an empty one. */
static NOINLINE int work(const struct job *job, int thread, int team)
{
    const struct plan *plan = &job->plan;
    const int crews = (int)smaller(plan->crews, team), crew_size = team / crews;
    const int crew_index = thread / crew_size;
    const struct crew crew = {thread % crew_size, crew_size, meet_team};
    const int64_t unit = plan->panel_kernels->column_unit, columns = job->problem->columns;
    const int64_t units = divide_up(columns, unit);
    const int64_t narrow = units / plan->panels, wider_panels = units % plan->panels;

    struct panel panel;
    char *memory = crew_index < crews ? job->memory + (size_t)crew_index * job->crew_bytes : NULL;
    TYPED(lay_out_panel)(&panel, job->problem, plan, memory, crew.member == 0);

    int result = BLATRS_OK;
    for (int64_t round = 0; round < plan->panels; round += crews) {
        const int64_t index = round + crew_index;
        const bool busy = crew_index < crews && index < plan->panels;
        panel.first_column = (index * narrow + smaller(index, wider_panels)) * unit;
        panel.padded_columns = busy ? (narrow + (index < wider_panels)) * unit : 0;
        panel.columns = busy ? smaller(panel.padded_columns, columns - panel.first_column) : 0;
        result = (int)larger(result, TYPED(sweep_panel)(&panel, crew));
    }
    return result;
}

static int work_in_parallel(const struct job *job, int threads)
{
    int result = BLATRS_OK;
#pragma omp parallel num_threads(threads) reduction(max : result)
    {
        const float_state worker = enter_default_float_state();
        result = work(job, omp_get_thread_num(), omp_get_num_threads());
        restore_float_state(&worker);
    }
    return result;
}

int TYPED(solve_problem)(const struct problem *p, int threads)
{
    if (p->t.order == 0 || p->columns == 0) {
        for (int64_t column = 0; column < p->columns; column++)
            report_exponent(p, column, 0);
        return BLATRS_OK;
    }
    struct job job = {.problem = p, .plan = TYPED(make_plan)(p, threads)};
    struct panel sizing;
    job.crew_bytes = TYPED(lay_out_panel)(&sizing, p, &job.plan, NULL, false);
    const int team = job.plan.crews * job.plan.crew_size;

    _Alignas(CACHE_LINE) double stack[STACK_WORKSPACE / sizeof(double)];
    const bool on_stack = team == 1 && job.crew_bytes <= sizeof stack;
    const size_t bytes = (size_t)job.plan.crews * job.crew_bytes;
    void *memory = on_stack ? stack : blatrs_take_workspace(bytes);
    job.memory = memory;

    int result;
    if (!memory || (job.plan.uses_gemm && !blatrs_room_for_gemm(team)))
        result = BLATRS_NO_MEMORY;
    else if (team > 1 && blatrs_room_for_threads(team))
        result = work_in_parallel(&job, team);
    else
        result = work(&job, 0, 1);
    if (result == IRREGULAR)
        result = TYPED(solve_by_columns)(p, memory);
    if (!on_stack)
        blatrs_return_workspace(memory, bytes);
    return result;
}
