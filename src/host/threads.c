#include "host/host.h"

#include <omp.h>
#include <pthread.h>
#if HAVE_SYS_SINGLE_THREADED_H
#include <sys/single_threaded.h>
#endif

/* A child of fork inherits libgomp's record of its workers but not the workers, and would wait
 * for them for ever. Only the child writes this, before it can have a second thread. */
static bool workers_are_lost;

static void note_fork(void)
{
#if HAVE_SYS_SINGLE_THREADED_H
    if (__libc_single_threaded)
        return;
#endif
    workers_are_lost = true;
}

/* At load time, because the host may use OpenMP and fork before it first calls us. */
__attribute__((constructor)) static void watch_forks(void)
{
    if (pthread_atfork(NULL, NULL, note_fork) != 0)
        workers_are_lost = true;
}

int blatrs_usable_threads(int requested)
{
    if (requested == 1 || workers_are_lost || omp_get_active_level() >= omp_get_max_active_levels())
        return 1;
    return (int)smaller(requested > 0 ? requested : omp_get_max_threads(), omp_get_thread_limit());
}
