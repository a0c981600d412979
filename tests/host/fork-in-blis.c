/* A host that forks while another thread is inside BLIS, and holds a lock or is about to. */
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
#include <omp.h>
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

/* BLIS allocates before it first calls OpenMP, and takes a packing buffer under its pool's lock. */
enum { ANY_BYTES = 1, PACKING_BYTES = 65536 };

static _Thread_local size_t lingers_from; /* the least request that stalls, once; 0 for none */
static sem_t time_to_fork;

BLATRS_EXPORT void *malloc(size_t size)
{
    if (lingers_from > 0 && size >= lingers_from) {
        lingers_from = 0;
        (void)sem_post(&time_to_fork);
        (void)usleep(300000);
    }
    return memalign(_Alignof(max_align_t), size);
}

struct slow_solve {
    int bytes;
    bool lingered;
};

static void *solve_slowly(void *argument)
{
    struct slow_solve *slow = argument;
    const struct system *s = &the_workload()->systems[0];
    struct answer answer = new_answer(s);
    lingers_from = (size_t)slow->bytes;
    solve_into(s, 1, &answer);
    slow->lingered = lingers_from == 0;
    (void)sem_post(&time_to_fork);
    free_answer(&answer);
    return NULL;
}

static bool forks_at_request_for(int bytes)
{
    pthread_t solver;
    struct slow_solve slow = {bytes, false};
    if (sem_init(&time_to_fork, 0, 0) || pthread_create(&solver, NULL, solve_slowly, &slow))
        return false;
    (void)sem_wait(&time_to_fork);
    return passes_in_child(gives_plain_bits, 2) && pthread_join(solver, NULL) == 0 && slow.lingered;
}

/* Each trial has its own process, because BLIS allocates only in the first solve. */
int main(void)
{
    (void)plain_hash();
    tap_ok(passes_in_child(forks_at_request_for, PACKING_BYTES), "a child forked during a solve");
    tap_ok(passes_in_child(forks_at_request_for, ANY_BYTES), "a fork before BLIS calls OpenMP");
    tap_ok(omp_get_max_threads() > 0 && passes_in_child(forks_at_request_for, ANY_BYTES),
           "the same in a host that has used OpenMP");
    return tap_done();
}

#endif
