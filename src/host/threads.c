#include "host/host.h"

#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>
#if HAVE_SYS_SINGLE_THREADED_H
#include <sys/single_threaded.h>
#endif

/* A child of fork inherits libgomp's record of its workers but not the workers, and would wait
 * for them for ever. Only the child writes this, before it can have a second thread. */
static bool workers_are_lost;

/* A child would also inherit any lock that BLIS held, so fork and BLIS take turns. */
static atomic_int threads_in_blis, threads_forking;

static void wait_for_none(const atomic_int *threads)
{
    while (*threads > 0)
        (void)nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
}

void blatrs_enter_blis(void)
{
    for (threads_in_blis++; threads_forking > 0; threads_in_blis++) {
        threads_in_blis--;
        wait_for_none(&threads_forking);
    }
}

void blatrs_leave_blis(void)
{
    threads_in_blis--;
}

static void before_fork(void)
{
    threads_forking++;
    wait_for_none(&threads_in_blis);
}

static void after_fork_in_parent(void)
{
    threads_forking--;
}

static void after_fork_in_child(void)
{
    threads_in_blis = threads_forking = 0;
#if HAVE_SYS_SINGLE_THREADED_H
    if (__libc_single_threaded)
        return;
#endif
    workers_are_lost = true;
}

/* At load time, because the host may use OpenMP and fork before it first calls us. */
__attribute__((constructor)) static void watch_forks(void)
{
    /* LLVM's runtime registers its handlers on first use. They must come before ours, so that fork
     * takes its locks only once BLIS, which may need them, has been left. */
    (void)omp_get_active_level();
    if (pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child) != 0)
        workers_are_lost = true;
}

int blatrs_usable_threads(int requested)
{
    /* Even a question can make LLVM's OpenMP runtime allocate. */
    if (requested == 1 || workers_are_lost || !blatrs_room_for_threads(2) ||
        omp_get_active_level() >= omp_get_max_active_levels())
        return 1;
    return (int)smaller(requested > 0 ? requested : omp_get_max_threads(), omp_get_thread_limit());
}
