/* A host that forks while another thread is inside BLIS, and holds the lock of its memory pool. */
#include "config.h"

#include "../support/tap.h"
#include "../support/workload.h"

#ifdef __SANITIZE_ADDRESS__

int main(void)
{
    tap_skip("a child forked during a solve", "the sanitizer needs its own malloc");
    return tap_done();
}

#else

#include <malloc.h>
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

static _Thread_local bool lingers;
static sem_t time_to_fork;

/* BLIS takes its first packing buffer from here, and under that lock. */
BLATRS_EXPORT void *malloc(size_t size)
{
    if (lingers && size >= 65536) {
        lingers = false;
        (void)sem_post(&time_to_fork);
        (void)usleep(300000);
    }
    return memalign(_Alignof(max_align_t), size);
}

static void *solve_slowly(void *lingered)
{
    const struct system *s = &the_workload()->systems[0];
    struct answer answer = new_answer(s);
    lingers = true;
    solve_into(s, 1, &answer);
    *(bool *)lingered = !lingers;
    (void)sem_post(&time_to_fork);
    free_answer(&answer);
    return NULL;
}

int main(void)
{
    pthread_t solver;
    bool lingered = false;
    (void)plain_hash();
    if (sem_init(&time_to_fork, 0, 0) || pthread_create(&solver, NULL, solve_slowly, &lingered))
        return 1;
    (void)sem_wait(&time_to_fork);
    tap_ok(passes_in_child(gives_plain_bits, 2), "a child forked during a solve");
    tap_ok(pthread_join(solver, NULL) == 0 && lingered, "the fork came while BLIS was allocating");
    return tap_done();
}

#endif
