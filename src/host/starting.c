#include "host/starting.h"

#include "host/limits.h"
#include "host/memory.h"
#include "host/process.h"
#include "host/stack.h"
#include "host/threads.h"

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>

/* A turn lapses, so that one which a fork or a longjmp has cut short is not held for ever. */
#define LONGEST_TURN (1000 * MILLISECOND)
#define LONGEST_EXIT (20 * MILLISECOND)
#define PAUSE_AT_LIMIT (100 * MILLISECOND) /* trying takes as long as a solve */
static _Atomic int64_t end_of_turn, next_try;
static atomic_bool has_met_limit;

int blatrs_count_threads(void)
{
    const int error = errno, tasks = count_tasks();
    errno = error;
    return tasks > 0 ? tasks : (int)process_status().threads;
}

static bool start_without_signals(pthread_t *thread, const pthread_attr_t *attributes,
                                  void *(*run)(void *), void *argument)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGSYS};
    sigset_t all, hosts;
    (void)sigfillset(&all);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        (void)sigdelset(&all, faults[i]);
    (void)pthread_sigmask(SIG_SETMASK, &all, &hosts);
    const bool started = pthread_create(thread, attributes, run, argument) == 0;
    (void)pthread_sigmask(SIG_SETMASK, &hosts, NULL);
    return started;
}

bool blatrs_start_thread(pthread_t *thread, void *(*run)(void *), void *argument,
                         size_t least_stack)
{
    const size_t usual = blatrs_stack_of_a_worker().most,
                 stack = usual > least_stack ? usual : least_stack;
    pthread_attr_t attributes;
    if (!blatrs_has_room(stack + 16 * MEGABYTE) || pthread_attr_init(&attributes) != 0)
        return false;
    const bool started = pthread_attr_setstacksize(&attributes, stack) == 0 &&
                         start_without_signals(thread, &attributes, run, argument);
    (void)pthread_attr_destroy(&attributes);
    return started;
}

bool blatrs_has_room_for_workers(int workers)
{
    return workers == 0 || !blatrs_has_address_limit() ||
           blatrs_has_room((size_t)workers * (blatrs_stack_of_a_worker().most + MEGABYTE));
}

void blatrs_take_cpus_of_process(void)
{
    struct affinity of_process;
    save_affinity(&of_process, getpid());
    take_affinity(&of_process);
}

struct trial {
    pthread_t thread;
    pthread_mutex_t *gate;
    char *stack;
    uintptr_t free_stack; /* what thread-local storage has left of it */
};

static void *stand_in_for_worker(void *context)
{
    struct trial *t = context;
    t->free_stack = (uintptr_t)__builtin_frame_address(0) - (uintptr_t)t->stack;
    (void)pthread_mutex_lock(t->gate);
    (void)pthread_mutex_unlock(t->gate);
    return NULL;
}

static bool start_trial(struct trial *t, size_t bytes)
{
    pthread_attr_t attributes;
    t->stack = mmap(NULL, bytes, PROT_READ | PROT_WRITE, FRESH_STACK, -1, 0);
    if (t->stack == MAP_FAILED)
        return false;
    bool started = pthread_attr_init(&attributes) == 0;
    if (started) {
        started = pthread_attr_setstack(&attributes, t->stack, bytes) == 0 &&
                  start_without_signals(&t->thread, &attributes, stand_in_for_worker, t);
        (void)pthread_attr_destroy(&attributes);
    }
    if (!started)
        (void)munmap(t->stack, bytes);
    return started;
}

/* Each has a megabyte more than a worker, for the runtime's own records. */
static int try_workers(struct trial *trials, int workers)
{
    const struct stack_sizes stack = blatrs_stack_of_a_worker();
    const size_t bytes = stack.most + MEGABYTE;
    const int before = blatrs_count_threads();
    pthread_mutex_t gate;
    int count = 0;
    if (pthread_mutex_init(&gate, NULL) != 0)
        return 0;
    (void)pthread_mutex_lock(&gate);
    for (; count < workers; count++) {
        trials[count].gate = &gate;
        if (!start_trial(&trials[count], bytes))
            break;
    }
    (void)pthread_mutex_unlock(&gate);
    for (int i = 0; i < count; i++) {
        (void)pthread_join(trials[i].thread, NULL);
        (void)munmap(trials[i].stack, bytes);
    }
    (void)pthread_mutex_destroy(&gate);
    /* A thread counts against the limits for a moment after it has been joined. */
    for (const int64_t start = blatrs_now();
         blatrs_count_threads() > before && blatrs_now() - start < LONGEST_EXIT;)
        (void)sched_yield();
    if (count == 0 || bytes - trials->free_stack + 2 * (size_t)MODEST_STACK > stack.least)
        return 0;
    /* At a limit we take half of what is left, and only once, as the host may want some too. */
    return count == workers ? count : atomic_exchange(&has_met_limit, true) ? 0 : (count + 1) / 2;
}

int blatrs_begin_starting(int workers)
{
    int64_t end = end_of_turn;
    if (blatrs_now() < larger(end, next_try) ||
        !atomic_compare_exchange_strong(&end_of_turn, &end, blatrs_now() + LONGEST_TURN))
        return 0;
    const struct quiet_section section = begin_quietly();
    struct trial *trials = calloc((size_t)workers, sizeof *trials);
    const struct margin margin = blatrs_take_margin(blatrs_count_threads() - 1);
    const int count = trials && margin.is_taken ? try_workers(trials, workers) : 0;
    blatrs_return_margin(margin);
    free(trials);
    end_quietly(section);
    next_try = count < workers ? blatrs_now() + PAUSE_AT_LIMIT : 0;
    end_of_turn = count > 0 ? blatrs_now() + LONGEST_TURN : 0;
    return count;
}

void blatrs_end_starting(void)
{
    end_of_turn = 0;
}
