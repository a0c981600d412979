#include "host/team.h"

#include "host/crew.h"
#include "host/memory.h"
#include "host/platform.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define SPINNING_WAIT (MILLISECOND / 20)    /* a longer one gives the core to whoever wants it */
#define HELPER_PATIENCE (200 * MILLISECOND) /* the owner may have left by a longjmp */
#define HOPELESS_WAIT (1000 * MILLISECOND)  /* so may the thread that took a piece */
#define SHORTEST_SLICE (MILLISECOND / 5)    /* no shorter stay can have been preempted */

/* The pieces of all an owner's offers are numbered in one sequence. */
struct offer {
    _Alignas(CACHE_LINE) _Atomic int64_t number, first, end, at_once, followers;
    _Atomic int64_t *_Atomic marks;
    shared_task *task;
    void *context;
    _Alignas(CACHE_LINE) _Atomic int64_t balance; /* minus the count of unfinished pieces */
};

struct helpers {
    _Alignas(CACHE_LINE) _Atomic int64_t next_piece;
    struct offer offer[MOST_OFFERS];
    _Alignas(CACHE_LINE) struct team *team;
    int owner;
    int64_t offers; /* that have been made */
    bool runs_errand;
    atomic_bool has_finished;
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

/* The time that this thread has spent waiting, in all. */
static THREAD_LOCAL int64_t waited;

/* Takes the next few pieces, if they are ready and of no offer after `last`. An offer's place is
 * used again only when all its pieces are finished. So what was read of it holds while `next` does.
 */
static bool take_pieces(struct helpers *helpers, int64_t last, int thread)
{
    int64_t next = helpers->next_piece;
    struct offer *offer = helpers->offer;
    while (!(next < offer->end && offer->first <= next))
        if (++offer == helpers->offer + MOST_OFFERS)
            return false;
    const int64_t number = offer->number, followers = offer->followers, first = next - offer->first;
    const int64_t count = smaller(offer->at_once, offer->end - next);
    _Atomic int64_t *marks = offer->marks;
    if (number > last || helpers->next_piece != next)
        return false;
    for (int64_t piece = first; piece < smaller(first + count, followers); piece++)
        if (marks[piece] < number - 1)
            return false;
    if (!atomic_compare_exchange_strong(&helpers->next_piece, &next, next + count))
        return false;
    offer->task(offer->context, first, first + count, thread);
    for (int64_t piece = first; marks && piece < first + count; piece++)
        atomic_store_explicit(&marks[piece], number, memory_order_release);
    offer->balance += count;
    return true;
}

/* Takes pieces while it can, and otherwise pauses. Returns how long this pause has lasted. */
static int64_t work_or_pause(struct helpers *helpers, int64_t last, int thread, int64_t *idle_since)
{
    const int64_t now = blatrs_now();
    if (take_pieces(helpers, last, thread)) {
        waited += *idle_since ? now - *idle_since : 0;
        *idle_since = 0;
        return 0;
    }
    *idle_since = *idle_since ? *idle_since : now;
    if (now - *idle_since > HOPELESS_WAIT)
        (void)nanosleep(&(struct timespec){0, 10 * MILLISECOND}, NULL);
    else if (now - *idle_since > SPINNING_WAIT)
        (void)sched_yield();
    return now - *idle_since;
}

int64_t blatrs_count_members(const struct helpers *helpers)
{
    const struct team *team = helpers->team;
    const int owners = helpers->runs_errand ? 1 : team->owners_at_work;
    return !team->helps || team->threads <= owners ? 1
                                                   : larger(2, team->threads / larger(1, owners));
}

/* A thread takes half of its share at once, so that they finish together. */
int64_t blatrs_offer(struct helpers *helpers, struct loop loop)
{
    const int64_t number = ++helpers->offers;
    const int64_t share = divide_up(loop.pieces, larger(2, blatrs_count_members(helpers))),
                  first = helpers->offer[(number - 1) % MOST_OFFERS].end;
    struct offer *offer = &helpers->offer[number % MOST_OFFERS];
    offer->task = loop.task;
    offer->context = loop.context;
    offer->marks = loop.marks;
    offer->followers = loop.followers;
    offer->number = number;
    offer->first = first;
    offer->at_once = share <= 2 ? share : divide_up(share, 2);
    offer->balance = -loop.pieces;
    offer->end = first + loop.pieces; /* this opens it */
    return number;
}

bool blatrs_is_complete(const struct helpers *helpers, int64_t offer)
{
    return offer <= helpers->offers - MOST_OFFERS ||
           helpers->offer[offer % MOST_OFFERS].balance == 0;
}

static void await(struct helpers *helpers, const _Atomic int64_t *count, int64_t least,
                  int64_t offer)
{
    int64_t idle_since = 0, idle = 0;
    while (*count < least)
        idle = work_or_pause(helpers, offer, helpers->owner, &idle_since);
    waited += idle;
}

void blatrs_complete(struct helpers *helpers, int64_t offer)
{
    if (!blatrs_is_complete(helpers, offer))
        await(helpers, &helpers->offer[offer % MOST_OFFERS].balance, 0, offer);
}

void blatrs_await_mark(struct helpers *helpers, const _Atomic int64_t *mark, int64_t offer)
{
    await(helpers, mark, offer, offer);
}

bool blatrs_begin_errand(struct helpers *helpers, struct errand *errand)
{
    struct helpers *runner = NULL;
    if (errand->is_done || !helpers || !helpers->team->helps)
        return !errand->is_done;
    if (atomic_compare_exchange_strong(&errand->runner, &runner, helpers))
        return helpers->runs_errand = true;
    int64_t idle_since = 0, idle = 0;
    while (!errand->is_done && idle < HELPER_PATIENCE)
        idle = work_or_pause(runner, INT64_MAX, helpers->owner, &idle_since);
    waited += idle;
    return !errand->is_done;
}

void blatrs_end_errand(struct helpers *helpers, struct errand *errand)
{
    if (helpers)
        helpers->runs_errand = false;
    errand->is_done = true;
}

/* A helper leaves its own owner only while that has nothing for it. Otherwise some owners would
 * lose theirs and fall behind, and no number of threads lets a sweep catch up. */
static void help(struct team *team, int thread)
{
    const int home = thread % team->owners;
    int64_t idle_since = 0, idle = 0;
    for (int64_t turn = 0, away = home; team->owners_at_work > 0 && idle < HELPER_PATIENCE;
         turn++) {
        const bool roams = team->helpers[home].has_finished || (turn % 2 && idle > SPINNING_WAIT);
        idle = work_or_pause(&team->helpers[roams ? away : home], INT64_MAX, thread, &idle_since);
        away = roams && idle_since ? (away + 1) % team->owners : away;
    }
    waited += idle;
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
    waited = 0;
    (void)unused;
    if (thread < team->owners) {
        team->owners_at_work += thread > 0;
        team->lead(team->job, &team->helpers[thread], thread);
        team->owners_at_work--;
        team->helpers[thread].has_finished = true;
    }
    if (team->helps)
        help(team, thread);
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

void blatrs_run_copied_loop(int threads, struct loop loop, size_t context_bytes,
                            const struct caller *caller)
{
    const size_t team_bytes = blatrs_team_bytes(1);
    char *memory = threads > 1 ? blatrs_allocate(team_bytes + context_bytes) : NULL;
    if (!memory) {
        loop.task(loop.context, 0, loop.pieces, 0);
        return;
    }
    void *context = memcpy(memory + team_bytes, loop.context, context_bytes);
    blatrs_run_loop(memory, threads, loop.task, context, loop.pieces, caller);
    memcpy(loop.context, context, context_bytes);
    free(memory);
}
