#include "host/threads.h"

#include "host/memory.h"
#include "host/openmp.h"

#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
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

/* 0 unless the text starts with a positive integer. `rest` is what follows that and any spaces. */
static int64_t leading_number(const char *text, const char **rest)
{
    int64_t value = 0;
    text += strspn(text, " \t");
    for (text += *text == '+'; *text >= '0' && *text <= '9'; text++)
        value = smaller(INT64_C(1) << 50, value * 10 + (*text - '0'));
    *rest = text + strspn(text, " \t");
    return value;
}

/* 0 for none. */
static int threads_in_environment(void)
{
    static atomic_int setting = -1;
    if (setting < 0) {
        const char *text = getenv("BLATRS_NUM_THREADS"), *rest = "";
        const int64_t value = text ? leading_number(text, &rest) : 0;
        setting = *rest ? 0 : (int)smaller(value, INT_MAX);
    }
    return setting;
}

/* OpenMP's sizes are in kilobytes unless a letter follows. */
static size_t stack_setting(const char *name)
{
    const char *text = getenv(name), *unit = "";
    const int64_t value = text ? leading_number(text, &unit) : 0;
    const int letter = *unit | ('a' - 'A');
    const int bits = letter == 'b' ? 0 : letter == 'm' ? 20 : letter == 'g' ? 30 : 10;
    return (size_t)smaller(value, PTRDIFF_MAX >> 16 >> bits) << bits;
}

static int add_thread_local_bytes(struct dl_phdr_info *library, size_t size, void *total)
{
    (void)size;
    for (int i = 0; i < library->dlpi_phnum; i++)
        if (library->dlpi_phdr[i].p_type == PT_TLS)
            *(size_t *)total += library->dlpi_phdr[i].p_memsz + library->dlpi_phdr[i].p_align;
    return 0;
}

size_t blatrs_thread_local_bytes(void)
{
    size_t total = 0;
    (void)dl_iterate_phdr(add_thread_local_bytes, &total);
    return total;
}

static size_t stack_of_a_worker(void)
{
    static const char *const settings[] = {"OMP_STACKSIZE", "OMP_STACKSIZE_ALL", "GOMP_STACKSIZE",
                                           "KMP_STACKSIZE"};
    size_t stack = 8 * MEGABYTE;
    pthread_attr_t defaults;
    if (pthread_attr_init(&defaults) == 0) {
        (void)pthread_attr_getstacksize(&defaults, &stack);
        (void)pthread_attr_destroy(&defaults);
    }
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        stack = (size_t)larger((int64_t)stack, (int64_t)stack_setting(settings[i]));
    return stack;
}

int blatrs_threads_that_fit(int threads, int kept)
{
    if (threads <= kept)
        return threads;
    const size_t stack = stack_of_a_worker();
    if (blatrs_thread_local_bytes() + MEGABYTE / 4 > stack)
        return kept;
    size_t bytes; /* with a megabyte each for the runtime's own records */
    while (threads > kept && (__builtin_mul_overflow(stack + MEGABYTE, threads - kept, &bytes) ||
                              !blatrs_has_room(bytes)))
        threads = (int)larger(kept, threads / 2);
    return threads;
}

int blatrs_usable_threads(int requested, double work)
{
    static THREAD_LOCAL bool has_asked;
    const int wanted = requested > 0 ? requested : threads_in_environment();
    const struct openmp *openmp = wanted == 1 ? NULL : blatrs_find_openmp(work);
    /* Even a question can make LLVM's OpenMP runtime allocate. */
    if (!openmp || (!has_asked && !blatrs_has_room(8 * MEGABYTE)))
        return 1;
    has_asked = true;
    const int most = openmp->most_threads(wanted);
    return (int)(blatrs_now() < backoff_end ? smaller(most, threads_in_backoff) : most);
}

/* After a solve our workers spin for a while, on cores that the BLAS's own threads then want. That
 * costs a millisecond or so, which only a long solve wins back. */
int blatrs_threads_between_blas_calls(double work)
{
    enum { LONG_SOLVE = 20000000 }; /* vector operations */
    if (work >= LONG_SOLVE || threads_in_environment() > 0)
        return 0;
    const struct openmp *openmp = blatrs_find_openmp(0);
    return openmp && openmp->has_rivals();
}
