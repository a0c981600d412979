#include "host/fork.h"

#include <fcntl.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#if HAVE_SYS_SINGLE_THREADED_H
#include <sys/single_threaded.h>
#endif

static atomic_bool workers_are_lost, blis_is_lost, forking_with_threads;
static atomic_int threads_in_blis;
static THREAD_LOCAL bool in_blis;

bool blatrs_workers_are_lost(void)
{
    return workers_are_lost;
}

int blatrs_enter_blis(void)
{
    if (in_blis) /* this thread jumped out of its last call */
        blis_is_lost = true;
    if (blis_is_lost)
        return 0;
    in_blis = true;
    return ++threads_in_blis;
}

void blatrs_leave_blis(void)
{
    threads_in_blis--;
    in_blis = false;
}

static bool has_had_threads(void)
{
#if HAVE_SYS_SINGLE_THREADED_H
    return !__libc_single_threaded;
#else
    return true;
#endif
}

/* The C library is free to call a child single-threaded again, so ask beforehand. */
static void before_fork(void)
{
    forking_with_threads = has_had_threads();
}

static void after_fork_in_child(void)
{
    if (forking_with_threads)
        workers_are_lost = true;
    if (threads_in_blis > 0)
        blis_is_lost = true;
}

/* Linux flags a process that has forked and not yet executed. Emulations of it show no flags, and
 * there a lone task that has had threads gives the fork away. */
static bool is_child_of_fork(void)
{
    enum { FLAGS_FIELD = 9, THREADS_FIELD = 20, FORKED_NO_EXEC = 0x40 };
    char text[1024] = "";
    const int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool was_read = read(file, text, sizeof text - 1) > 0;
    (void)close(file);

    unsigned long field[THREADS_FIELD + 1] = {0};
    const char *at = was_read ? strrchr(text, ')') : NULL; /* ends the name, the second field */
    for (int i = 3; i <= THREADS_FIELD && at && (at = strchr(at + 1, ' ')); i++)
        field[i] = strtoul(at, NULL, 10);
    return field[FLAGS_FIELD] ? field[FLAGS_FIELD] & FORKED_NO_EXEC : field[THREADS_FIELD] == 1;
}

/* At load time, because the host may use OpenMP and fork before it first calls us. */
__attribute__((constructor)) static void watch_forks(void)
{
    /* LLVM's runtime guards itself against fork only once it has started. */
    (void)omp_get_active_level();
    if (pthread_atfork(before_fork, NULL, after_fork_in_child) != 0)
        workers_are_lost = blis_is_lost = true;
    if (has_had_threads() && is_child_of_fork())
        workers_are_lost = true;
}
