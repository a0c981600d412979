/* Hosts with threads and processes of their own. Each starts before the first call of blatrs. */
#include "config.h"

#include "../support/tap.h"
#include "../support/workload.h"

#include <limits.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

enum { CALLERS = 6, SMALL_STACK = (HAVE_LINUX ? 64 : 256) * 1024 };

static pthread_barrier_t start;
static atomic_int failures;

static void *call(void *threads)
{
    (void)pthread_barrier_wait(&start);
    failures += !gives_plain_bits(*(int *)threads);
    return NULL;
}

static bool from_pthreads(int threads)
{
    pthread_t callers[CALLERS];
    pthread_attr_t attributes;
    if (pthread_barrier_init(&start, NULL, CALLERS) || pthread_attr_init(&attributes) ||
        pthread_attr_setstacksize(&attributes, SMALL_STACK < PTHREAD_STACK_MIN ? PTHREAD_STACK_MIN
                                                                               : SMALL_STACK))
        return false;
    for (int i = 0; i < CALLERS; i++)
        if (pthread_create(&callers[i], &attributes, call, &threads))
            return tap_fail("cannot start a thread");
    for (int i = 0; i < CALLERS; i++)
        (void)pthread_join(callers[i], NULL);
    return failures == 0;
}

/* One member abstains, so a barrier that bound to the host's team would hang. */
static bool from_openmp(int levels)
{
    omp_set_max_active_levels(levels);
#pragma omp parallel num_threads(3)
    if (omp_get_thread_num() != 1)
        failures += !gives_plain_bits(2);
    return failures == 0;
}

enum { CROWD = 128 };
static struct system crowd_systems[2];
static struct answer crowd_answers[2];

/* Single precision comes first, so that double would have BLIS enlarge a pool that is in use. */
static void *call_in_a_crowd(void *late)
{
    (void)pthread_barrier_wait(&start);
    for (int round = 0; round < 3; round++) {
        const int which = round > 0 && late;
        struct answer answer = solve(&crowd_systems[which], 1);
        failures += !same_bits(&crowd_systems[which], &answer, &crowd_answers[which]);
        free_answer(&answer);
    }
    return NULL;
}

/* T is I to rounding, so the answer is B. */
static bool from_a_crowd(int order)
{
    pthread_t callers[CROWD];
    for (int i = 0; i < 2; i++) {
        struct system *s = &crowd_systems[i];
        *s = new_system(&precisions[i], variant_number(0), order, 452, 0);
        set_triangle(s, 1, 0x1p-100);
        set_all_b(s, 1);
        crowd_answers[i] = new_answer(s);
        crowd_answers[i].result = BLATRS_OK;
        for (int64_t column = 0; column < s->columns; column++) {
            put_real(s->p, crowd_answers[i].scale, column, 1);
            crowd_answers[i].exponent[column] = 0;
        }
    }
    if (pthread_barrier_init(&start, NULL, CROWD))
        return false;
    for (int i = 0; i < CROWD; i++)
        if (pthread_create(&callers[i], NULL, call_in_a_crowd, i % 8 ? NULL : &start))
            return tap_fail("cannot start a thread");
    for (int i = 0; i < CROWD; i++)
        (void)pthread_join(callers[i], NULL);
    return failures == 0;
}

static bool keeps_settings(int threads)
{
    omp_set_num_threads(threads);
    omp_set_max_active_levels(3);
    return gives_plain_bits(2) && omp_get_max_threads() == threads &&
           omp_get_max_active_levels() == 3 && !omp_get_dynamic();
}

static bool takes_setting_back(int threads)
{
    omp_set_num_threads(threads);
    bool passed = blatrs_get_num_threads() == threads;
    for (int none = 0; none >= -1; none--) {
        blatrs_set_num_threads(threads + 3);
        passed &= blatrs_get_num_threads() == threads + 3 && omp_get_max_threads() == threads;
        blatrs_set_num_threads(none);
        passed &= blatrs_get_num_threads() == threads;
    }
    return passed;
}

static bool forked_after_solve(int generations)
{
    return gives_plain_bits(2) &&
           (generations == 0 || passes_in_child(forked_after_solve, generations - 1));
}

static bool forked_after_host_region(int threads)
{
    atomic_int members = 0;
#pragma omp parallel num_threads(threads)
    members++;
    return members > 0 && passes_in_child(gives_plain_bits, threads);
}

int main(void)
{
    unsetenv("BLATRS_NUM_THREADS");
    (void)plain_hash();
    tap_ok(passes_in_child(from_pthreads, 1), "many callers on small stacks");
    tap_ok(passes_in_child(from_pthreads, 2), "many callers on small stacks, each with a team");
    tap_ok(passes_in_child(from_a_crowd, 720), "128 callers in two precisions");
    tap_ok(passes_in_child(from_openmp, 1), "inside a parallel region");
    tap_ok(passes_in_child(from_openmp, 2), "inside a parallel region that may nest");
    tap_ok(passes_in_child(gives_plain_bits, 32), "32 threads");
    tap_ok(passes_in_child(gives_plain_bits, INT_MAX), "more threads than there is work for");
    tap_ok(passes_in_child(keeps_settings, 5), "OpenMP's settings are left alone");
    tap_ok(passes_in_child(forked_after_solve, 2), "a child and a grandchild of a threaded solve");
    tap_ok(passes_in_child(forked_after_host_region, 2),
           "a child of the host's own parallel region");
    tap_ok(takes_setting_back(5), "blatrs_set_num_threads, and its undoing");
    return tap_done();
}
