/* What happens inside BLIS, as its calls of malloc show it: a fork while another thread holds a
 * lock there or is about to, and the growth of its pools. */
#include "config.h"

#include "../support/tap.h"
#include "../support/workload.h"

#if defined(__SANITIZE_ADDRESS__) || !defined(__GLIBC__)

int main(void)
{
    tap_skip("a child forked during a solve", "malloc cannot be replaced here");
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

/* BLIS 0.9 crashes if it enlarges its buffers while over 80 callers hold one. */
static bool keeps_its_first_buffers(int order)
{
    const struct system *first = &the_workload()->systems[0];
    struct system larger = new_system(precision_named('d'), variant_number(0), order, 232, 0);
    set_triangle(&larger, 1, 0x1p-100);
    set_all_b(&larger, 1);
    struct answer answers[] = {new_answer(first), new_answer(&larger)};
    solve_into(first, 1, &answers[0]);
    lingers_from = PACKING_BYTES;
    solve_into(&larger, 1, &answers[1]);
    return first->p->is_single && answers[1].result == BLATRS_OK && lingers_from > 0;
}

/* Each trial has its own process, because BLIS allocates only in the first solve. */
int main(void)
{
    (void)plain_hash();
    tap_ok(passes_in_child(forks_at_request_for, PACKING_BYTES), "a child forked during a solve");
    tap_ok(passes_in_child(forks_at_request_for, ANY_BYTES), "a fork before BLIS calls OpenMP");
    tap_ok(omp_get_max_threads() > 0 && passes_in_child(forks_at_request_for, ANY_BYTES),
           "the same in a host that has used OpenMP");
    tap_ok(passes_in_child(keeps_its_first_buffers, 3072),
           "a larger solve needs no larger buffers");
    return tap_done();
}

#endif
