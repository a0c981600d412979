/* How many threads a call should take. Results never depend on it. */
#ifndef BLATRS_THREADS_H
#define BLATRS_THREADS_H

#include "base/common.h"

/* The most that the caller, the environment and the load on the machine allow. `requested` is 0
 * for the default, and `work` is in operations on vectors. */
int blatrs_usable_threads(int requested, double work);

/* As many of them as there is room for stacks, beside the `kept` ones. */
int blatrs_threads_that_fit(int threads, int kept);

/* What the C library takes from every thread's stack for thread-local storage, at most. */
size_t blatrs_thread_local_bytes(void);

/* Tells of a team that took `elapsed` for work that one thread would have done in `useful`. */
void blatrs_account_for_team(int threads, int64_t elapsed, int64_t useful);

/* Times are in nanoseconds. */
#define MILLISECOND INT64_C(1000000)
int64_t blatrs_now(void);
int64_t blatrs_thread_time(void); /* that this thread has run for; it is slow to ask */

/* The limit for a solve that stands between calls of the host's BLAS: 1, or 0 for the default. */
int blatrs_threads_between_blas_calls(double work);

#endif
