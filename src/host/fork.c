#include "host/fork.h"

#include "host/process.h"

#include <pthread.h>
#include <stdatomic.h>

static atomic_bool is_watching, forking_with_threads, forked_from_threads, blis_is_lost;
static atomic_int threads_in_blis;
static THREAD_LOCAL bool in_blis;

static void before_fork(void)
{
    forking_with_threads = has_had_threads();
}

static void after_fork_in_child(void)
{
    if (forking_with_threads)
        forked_from_threads = true;
    if (threads_in_blis > 0)
        blis_is_lost = true;
}

/* Threads that race here each register the handlers, which does no harm. */
static void watch_forks(void)
{
    if (has_had_threads() && process_status().has_forked)
        forked_from_threads = true;
    is_watching = pthread_atfork(before_fork, NULL, after_fork_in_child) == 0;
}

bool blatrs_was_forked_from_threads(void)
{
    return forked_from_threads;
}

int blatrs_enter_blis(void)
{
    if (!is_watching)
        watch_forks();
    if (in_blis) /* this thread jumped out of its last call */
        blis_is_lost = true;
    if (blis_is_lost || !is_watching)
        return 0;
    in_blis = true;
    return ++threads_in_blis;
}

void blatrs_leave_blis(void)
{
    threads_in_blis--;
    in_blis = false;
}
