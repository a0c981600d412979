#include "host/crew.h"

#include "host/process.h"
#include "host/starting.h"
#include "host/threads.h"

#include <stdatomic.h>

static atomic_int busy_workers;
static _Atomic long leader; /* the one thread that leads regions itself, or 0 */
static THREAD_LOCAL long own_id;
static THREAD_LOCAL int threads_after_region; /* of the process, beside the pools */

/* Workers outlive a dlclose, and so must the code that they run. */
__attribute__((constructor)) static void stay_loaded(void)
{
    const struct quiet_section section = begin_quietly();
    outlast_dlclose(&busy_workers);
    end_quietly(section);
}

static void forget_parents_crews(void)
{
    busy_workers = 0;
    leader = own_id = 0;
}

static bool is_leader(void)
{
    own_id = own_id ? own_id : own_task();
    long known = leader;
    if (known == own_id)
        return true;
    const int error = errno;
    const bool has_ended = known == 0 || has_task_ended(known);
    errno = error;
    return has_ended && atomic_compare_exchange_strong(&leader, &known, own_id);
}

static int threads_beside_pools(void)
{
    return (int)larger(0, blatrs_count_threads() - blatrs_pooled_threads());
}

/* The host's workers cannot be counted, but they are among the threads of the process. Returns
 * false if it may have more than the call is allowed, or they cannot all be had. */
static bool plan_region(struct crew *crew, const struct openmp *openmp)
{
    const int kept = openmp->kept_threads(), now = threads_beside_pools();
    const bool is_unchanged = kept > 1 && now > 0 && now == threads_after_region;
    const int likely = is_unchanged ? kept : now > 0 ? now : openmp->usual_threads();
    const int least = (int)larger(likely, kept);
    /* Bound workers change places, and so numbers, in a region of any other size. */
    if (least > larger(kept, blatrs_latest_limit()) ||
        (likely > 1 && likely != larger(crew->threads, least) && openmp->binds_threads()))
        return false;
    /* Those that the host has just ended are still counted, so there must be room to replace any.
     */
    const int left = kept <= 2 || blatrs_has_room_for_workers(kept - 1)
                         ? (int)larger(1, kept - larger(0, threads_after_region - now))
                         : 1;
    crew->is_as_before = is_unchanged && kept >= crew->threads;
    const int missing = (int)larger(crew->threads, least) - left;
    const int started = missing > 0 ? blatrs_begin_starting(missing) : 0;
    crew->region = left + (missing > 0 ? started : missing);
    if (crew->region < larger(2, least)) {
        if (started > 0)
            blatrs_end_starting();
        crew->region = 0;
        return false;
    }
    crew->is_growing = started > 0;
    return true;
}

void blatrs_hire_crew(struct crew *crew, int threads)
{
    const struct openmp *openmp = blatrs_find_openmp(0);
    *crew = (struct crew){1};
    static atomic_bool watches_forks;
    if (!openmp || !run_in_children(forget_parents_crews, &watches_forks))
        return;
    const int budget =
        (int)larger(larger(threads, blatrs_latest_limit()), openmp->processors()) - 1;
    int busy = busy_workers, workers;
    do
        workers = (int)smaller(threads - 1, budget - busy);
    while (workers > 0 && !atomic_compare_exchange_weak(&busy_workers, &busy, busy + workers));
    if (workers <= 0)
        return;
    crew->threads = 1 + workers;
    int had = workers;
    if (openmp->may_lead() && is_leader() && plan_region(crew, openmp))
        had = (int)smaller(workers, crew->region - 1);
    else
        crew->pool = blatrs_borrow_pool(crew, &had, budget);
    busy_workers -= workers - had;
    crew->threads = 1 + had;
}

/* Workers go back to the budget one by one, since the caller may leave by a longjmp. */
static void serve(void *context, int thread, int threads)
{
    const struct crew *crew = context;
    if (thread == (crew->pool ? 1 : 0))
        busy_workers -= (int)larger(0, crew->threads - threads);
    if (thread == 0 && crew->region > 0 && crew->is_growing)
        blatrs_end_starting();
    if (thread < crew->threads)
        crew->member(crew->team, thread, threads);
    if (thread > 0 && thread < crew->threads)
        busy_workers--;
}

void blatrs_run_crew(struct crew *crew, team_member *member, void *team)
{
    crew->member = member;
    crew->team = team;
    if (crew->pool) {
        if (!blatrs_run_pool(crew, serve))
            busy_workers -= crew->threads - 1;
        return;
    }
    blatrs_find_openmp(0)->run_team(crew->region, serve, crew);
    if (!crew->is_as_before)
        threads_after_region = threads_beside_pools();
}
