/* Workers that any caller may borrow. Each pool is an OpenMP team of one size, led by a thread of
 * ours, which sleeps between calls. One that is left idle ends, so that it keeps neither the budget
 * from other pools nor the process alive. */
#include "host/crew.h"

#include "host/process.h"
#include "host/stack.h"
#include "host/starting.h"
#include "host/threads.h"

#include <sched.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

enum { MOST_POOLS = 64, MOST_IDLE_SECONDS = 1 };
#define SPINNING_TIME (MILLISECOND / 2) /* after a call, as the next often follows at once */

struct pool {
    _Alignas(CACHE_LINE) atomic_bool is_borrowed;
    atomic_int size; /* with its leader; 0 until that has been started */
    int wanted;      /* the size to grow to */
    semaphore call, grown;
    struct crew *_Atomic crew; /* until the leader takes it up */
    team_member *member;
    struct crew *served;
};

static struct pool pools[MOST_POOLS];
static atomic_int pooled_threads;
static struct crew growing; /* stands for a crew when the leader is to add workers */

int blatrs_pooled_threads(void)
{
    return pooled_threads;
}

static void forget_parents_pools(void)
{
    memset(pools, 0, sizeof pools);
    pooled_threads = 0;
}

/* Returns false if it has waited long in vain. */
static bool wait_for(semaphore *s)
{
    for (const int64_t start = blatrs_now(); blatrs_now() - start < SPINNING_TIME;
         (void)sched_yield())
        if (take_by(s, NULL))
            return true;
    struct timespec end = {0, 0};
    (void)timespec_get(&end, TIME_UTC);
    end.tv_sec += MOST_IDLE_SECONDS;
    return take_by(s, &end);
}

static void serve_in_pool(void *context, int thread, int threads)
{
    const struct pool *pool = context;
    pool->member(pool->served, thread + 1, threads + 1);
}

static void report_for_duty(void *unused, int thread, int threads)
{
    (void)unused, (void)thread, (void)threads;
}

/* The leader itself looks for room, once malloc has met it. */
static void grow(struct pool *pool, const struct openmp *openmp)
{
    const int size = (int)larger(1, pool->size);
    const int more = pool->wanted > size ? blatrs_begin_starting(pool->wanted - size) : 0;
    if (more > 0) {
        openmp->run_region(size + more, report_for_duty, NULL);
        blatrs_end_starting();
    }
    pool->size = size + more;
    post_to(&pool->grown);
}

static void *lead_pool(void *context)
{
    struct pool *pool = context;
    const struct openmp *openmp = blatrs_find_openmp(0);
    blatrs_take_cpus_of_process();
    while (wait_for(&pool->call) || atomic_exchange(&pool->is_borrowed, true)) {
        struct crew *crew = atomic_exchange(&pool->crew, NULL);
        if (crew == &growing) {
            grow(pool, openmp);
        } else if (crew) {
            pool->served = crew;
            openmp->run_region(pool->size, serve_in_pool, pool);
            pool->is_borrowed = false;
            crew->has_finished = true;
        }
    }
    pooled_threads -= atomic_exchange(&pool->size, 0);
    pool->is_borrowed = false;
    return NULL;
}

static bool start_leader(struct pool *pool)
{
    static atomic_bool watches_forks;
    pthread_t leader;
    if (!run_in_children(forget_parents_pools, &watches_forks))
        return false;
    if (!make_semaphore(&pool->call) || !make_semaphore(&pool->grown) ||
        blatrs_begin_starting(1) == 0)
        return false;
    const bool started = blatrs_start_thread(&leader, lead_pool, pool, AMPLE_STACK);
    blatrs_end_starting();
    return started && pthread_detach(leader) == 0;
}

static void grow_within_budget(struct pool *pool, int workers, int budget)
{
    const int size = pool->size;
    int pooled = pooled_threads, more;
    do
        more = (int)smaller(workers - size, budget - pooled);
    while (more > 0 && !atomic_compare_exchange_weak(&pooled_threads, &pooled, pooled + more));
    if (more <= 0)
        return;
    const struct quiet_section section = begin_quietly();
    if (size > 0 || start_leader(pool)) {
        pool->wanted = size + more;
        pool->crew = &growing;
        post_to(&pool->call);
        while (!wait_for(&pool->grown))
            continue;
    }
    end_quietly(section);
    pooled_threads -= size + more - pool->size;
}

/* The first that is large enough, or else the largest. */
static struct pool *best_free_pool(int workers)
{
    struct pool *best = NULL;
    for (struct pool *p = pools; p < pools + MOST_POOLS && !(best && best->size >= workers); p++)
        if (!p->is_borrowed && (!best || p->size > best->size))
            best = p;
    return best;
}

struct pool *blatrs_borrow_pool(struct crew *crew, int *workers, int budget)
{
    struct pool *pool;
    do
        pool = best_free_pool(*workers);
    while (pool && atomic_exchange(&pool->is_borrowed, true));
    const int size = pool ? pool->size : 0;
    if (pool)
        grow_within_budget(pool, *workers, budget);
    *workers = pool ? (int)smaller(*workers, pool->size) : 0;
    crew->is_growing = *workers > size;
    if (pool && *workers == 0)
        pool->is_borrowed = false;
    return *workers > 0 ? pool : NULL;
}

bool blatrs_run_pool(struct crew *crew, team_member *member)
{
    struct pool *pool = crew->pool;
    pool->member = member;
    pool->crew = crew;
    post_to(&pool->call);
    member(crew, 0, crew->threads);
    if (atomic_compare_exchange_strong(&pool->crew, &(struct crew *){crew}, NULL)) {
        pool->is_borrowed = false;
        return false;
    }
    while (!crew->has_finished)
        (void)sched_yield();
    return true;
}
