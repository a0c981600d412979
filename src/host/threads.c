#include "host/threads.h"

#include "host/limits.h"
#include "host/memory.h"
#include "host/openmp.h"
#include "host/platform.h"

#include <limits.h>
#include <stdatomic.h>
#include <time.h>

static int64_t read_clock(clockid_t clock)
{
    struct timespec t = {0, 0};
    (void)clock_gettime(clock, &t);
    return (int64_t)t.tv_sec * 1000 * MILLISECOND + t.tv_nsec;
}

int64_t blatrs_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

int64_t blatrs_thread_time(void)
{
    return read_clock(CLOCK_THREAD_CPUTIME_ID);
}

/* On crowded cores, or under a CPU quota, a team waits whole time slices for a member that is not
 * running. So what teams gain over one thread is saved up, and what they lose is paid from that. A
 * debt halves the teams for so long that it is a small share of the time. */
#define MOST_CREDIT (10 * MILLISECOND)
#define FIRST_CREDIT \
    (MILLISECOND / 2) /* pays for waking the workers, at first and after a backoff */
#define LONGEST_BACKOFF (2000 * MILLISECOND)
enum { BACKOFF_FOR_DEBT = 32 };

static _Atomic int64_t credit = FIRST_CREDIT, backoff_end;
static atomic_int threads_in_backoff;

void blatrs_account_for_team(int threads, int64_t elapsed, int64_t useful)
{
    const int64_t balance = smaller(MOST_CREDIT, credit + useful - elapsed);
    atomic_store_explicit(&credit, balance < 0 ? FIRST_CREDIT : balance, memory_order_relaxed);
    if (balance < 0) {
        threads_in_backoff = threads / 2;
        backoff_end =
            blatrs_now() + smaller(LONGEST_BACKOFF, (FIRST_CREDIT - balance) * BACKOFF_FOR_DEBT);
    }
}

static THREAD_LOCAL int latest_limit;

int blatrs_most_threads(int requested, double work)
{
    static THREAD_LOCAL bool has_asked;
    const int wanted = requested > 0 ? requested : blatrs_own_limit();
    const bool obeys_blas =
        wanted == 0 && (requested == LIKE_THE_BLAS || blatrs_always_obeys_blas());
    const int of_blas =
        obeys_blas && requested == LIKE_THE_BLAS ? blatrs_limit_in_blas_variables() : INT_MAX;
    const struct openmp *openmp = wanted == 1 || of_blas == 1 ? NULL : blatrs_find_openmp(work);
    /* Even a question can make LLVM's OpenMP runtime allocate. */
    if (!openmp || (!has_asked && !blatrs_has_room(8 * MEGABYTE)))
        return 1;
    has_asked = true;
    const int64_t most = smaller(openmp->most_threads(wanted), of_blas);
    return latest_limit = (int)(obeys_blas ? smaller(most, blatrs_limit_of_loaded_blas()) : most);
}

int blatrs_latest_limit(void)
{
    return latest_limit;
}

int blatrs_usable_threads(int requested, double work)
{
    const int most = blatrs_most_threads(requested, work);
    return (int)(most > 1 && blatrs_now() < backoff_end ? smaller(most, threads_in_backoff) : most);
}

/* After a solve our workers spin for a while, on cores that the BLAS's own threads then want. That
 * costs a millisecond or so, which only a long solve wins back. */
int blatrs_threads_between_blas_calls(double work)
{
    enum { LONG_SOLVE = 20000000 }; /* vector operations */
    if (work >= LONG_SOLVE || blatrs_own_limit() > 0)
        return LIKE_THE_BLAS;
    const struct openmp *openmp = blatrs_find_openmp(0);
    return openmp && openmp->has_rivals() ? 1 : LIKE_THE_BLAS;
}
