#include "host/team.h"

#include "host/crew.h"

#include <sched.h>
#include <stdatomic.h>

#define SPINNING_WAIT (MILLISECOND / 20)    /* a longer one gives the core to whoever wants it */
#define HELPER_PATIENCE (200 * MILLISECOND) /* the owner may have left by a longjmp */
#define SHORTEST_SLICE (MILLISECOND / 5)    /* no shorter stay can have been preempted */
enum { END_BITS = 32 };

struct helpers {
    _Alignas(CACHE_LINE) _Atomic uint64_t open; /* the first open piece, then the end */
    _Atomic int64_t unfinished;
    shared_task *task;
    void *context;
    _Alignas(CACHE_LINE) struct team *team;
    int owner;
    int64_t waited;
};

struct team {
    owner_task *lead;
    void *job;
    int threads, owners;
    bool helps;
    int64_t start;
    struct crew crew;
    _Alignas(CACHE_LINE) atomic_int owners_at_work;
    _Atomic int64_t useful; /* the time that threads have spent working */
    struct helpers helpers[];
};

size_t blatrs_team_bytes(int owners)
{
    return sizeof(struct team) + (size_t)owners * sizeof(struct helpers);
}

/* Pauses, and returns how long the wait has lasted. */
static int64_t pause_since(int64_t start)
{
    const int64_t waited = blatrs_now() - start;
    if (waited > SPINNING_WAIT)
        (void)sched_yield();
    return waited;
}

/* Takes a thread's share of the open pieces. Shares shrink, so that all finish together. */
static bool take_pieces(struct helpers *helpers, int thread)
{
    uint64_t open = atomic_load_explicit(&helpers->open, memory_order_relaxed), rest;
    int64_t first, count;
    do {
        const int64_t near = (int64_t)(open >> END_BITS), far = (int64_t)(uint32_t)open;
        if (near == far)
            return false;
        const int64_t members = helpers->team->threads / larger(1, helpers->team->owners_at_work);
        count = divide_up(far - near, larger(2, members));
        first = thread == helpers->owner ? near : far - count;
        rest = thread == helpers->owner ? open + ((uint64_t)count << END_BITS)
                                        : open - (uint64_t)count;
    } while (!atomic_compare_exchange_weak(&helpers->open, &open, rest));
    helpers->task(helpers->context, first, first + count, thread);
    helpers->unfinished -= count;
    return true;
}

bool blatrs_has_helpers(const struct helpers *helpers)
{
    const struct team *team = helpers ? helpers->team : NULL;
    return team && team->helps && team->threads > team->owners_at_work;
}

void blatrs_offer(struct helpers *helpers, shared_task *task, void *context, int64_t pieces)
{
    helpers->task = task;
    helpers->context = context;
    atomic_store_explicit(&helpers->unfinished, pieces, memory_order_relaxed);
    atomic_store_explicit(&helpers->open, (uint64_t)pieces, memory_order_release);
}

void blatrs_complete(struct helpers *helpers)
{
    while (take_pieces(helpers, helpers->owner))
        continue;
    int64_t waited = 0;
    for (const int64_t start = helpers->unfinished ? blatrs_now() : 0; helpers->unfinished;)
        waited = pause_since(start);
    helpers->waited += waited;
}

/* Returns the time spent waiting. */
static int64_t help(struct team *team, int thread)
{
    int64_t waited = 0, this_wait = 0, start = blatrs_now();
    for (int i = thread % team->owners; team->owners_at_work > 0 && this_wait < HELPER_PATIENCE;) {
        if (take_pieces(&team->helpers[i], thread)) {
            waited += this_wait;
            this_wait = 0;
            start = blatrs_now();
        } else {
            i = (i + 1) % team->owners;
            this_wait = pause_since(start);
        }
    }
    return waited + this_wait;
}

/* How long this thread has run since `start`. It was last asked at most a moment before that. */
static THREAD_LOCAL struct {
    int64_t when, thread_time;
} last_asked;

static int64_t start_timing(void)
{
    const int64_t now = blatrs_now();
    if (now - last_asked.when > SHORTEST_SLICE) {
        last_asked.when = now;
        last_asked.thread_time = blatrs_thread_time();
    }
    return now;
}

static int64_t time_run_since(int64_t start)
{
    const int64_t elapsed = blatrs_now() - start;
    return elapsed < SHORTEST_SLICE
               ? elapsed
               : smaller(elapsed, blatrs_thread_time() - last_asked.thread_time);
}

struct member {
    struct team *team;
    int thread;
};

/* The first owner is at work from the start, and the others once they have come. */
static int take_part(const void *context, const struct caller *unused)
{
    struct team *team = ((const struct member *)context)->team;
    const int thread = ((const struct member *)context)->thread;
    const int64_t start = start_timing();
    int64_t waited = 0;
    (void)unused;
    if (thread < team->owners) {
        team->owners_at_work += thread > 0;
        team->lead(team->job, &team->helpers[thread], thread);
        waited = team->helps ? team->helpers[thread].waited : 0;
        team->owners_at_work--;
    }
    if (team->helps)
        waited += help(team, thread);
    team->useful += larger(0, time_run_since(start) - waited);
    return 0;
}

/* A worker that has too little stack, and can get no other, leaves the work to the rest. */
static void join_team(void *team, int thread, int threads)
{
    const float_state outside = enter_default_float_state();
    const struct member member = {team, thread};
    (void)threads;
    if (thread == 0 || blatrs_has_stack_for(AMPLE_STACK))
        (void)take_part(&member, NULL);
    else
        (void)blatrs_try_on_new_stack(take_part, &member, NULL, &(int){0});
    restore_float_state(&outside);
}

void blatrs_run_team(void *memory, struct team_size size, owner_task *lead, void *job,
                     const struct caller *caller)
{
    struct team *team = memory;
    if (size.threads > 1) {
        *team = (struct team){lead, job, .helps = size.helps, .owners_at_work = 1};
        blatrs_hire_crew(&team->crew, size.threads);
    }
    if (size.threads <= 1 || team->crew.threads == 1) {
        lead(job, NULL, 0);
        return;
    }
    team->threads = team->crew.threads;
    team->owners = (int)smaller(size.owners, team->threads);
    team->start = blatrs_now();
    for (int owner = 0; owner < team->owners; owner++)
        team->helpers[owner] = (struct helpers){.team = team, .owner = owner};

    /* A worker keeps the state that it is created in, and the host's own regions will get it. */
    restore_float_state(&caller->state);
    blatrs_run_crew(&team->crew, join_team, team);
    (void)enter_default_float_state();
    /* Starting a thread is slow, but says nothing about the next call. */
    if (!team->crew.is_growing)
        blatrs_account_for_team(team->threads, blatrs_now() - team->start, team->useful);
}

struct loop {
    shared_task *task;
    void *context;
    int64_t pieces;
};

static void lead_loop(void *job, struct helpers *helpers, int owner)
{
    const struct loop *loop = job;
    share(helpers, owner, loop->task, loop->context, loop->pieces);
}

void blatrs_run_loop(void *memory, int threads, shared_task *task, void *context, int64_t pieces,
                     const struct caller *caller)
{
    blatrs_run_team(memory, (struct team_size){threads, 1, true}, lead_loop,
                    &(struct loop){task, context, pieces}, caller);
}
