/* How many threads a call should take. Results never depend on it. */
#ifndef BLATRS_THREADS_H
#define BLATRS_THREADS_H

#include "base/common.h"

/* A drop-in's request: the default, but no more than the host lets its BLAS take. */
enum { LIKE_THE_BLAS = -1 };

/* The most that the caller and the settings allow. `requested` is 0 for the default, and `work` is
 * in operations on vectors. */
int blatrs_most_threads(int requested, double work);
int blatrs_latest_limit(void); /* what that last gave this thread */
/* As many of them as the load on the machine allows. */
int blatrs_usable_threads(int requested, double work);

/* Tells of a team that took `elapsed` for work that one thread would have done in `useful`. */
void blatrs_account_for_team(int threads, int64_t elapsed, int64_t useful);

/* Times are in nanoseconds. */
#define MILLISECOND INT64_C(1000000)
int64_t blatrs_now(void);
int64_t blatrs_thread_time(void); /* that this thread has run for; it is slow to ask */

/* The limit for a solve that stands between calls of the host's BLAS: 1, or LIKE_THE_BLAS. */
int blatrs_threads_between_blas_calls(double work);

#endif
