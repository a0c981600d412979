#include "host/limits.h"

#include "host/memory.h"

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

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
static int count_in(const char *variable)
{
    const char *text = getenv(variable), *rest = "";
    const int64_t value = text ? leading_number(text, &rest) : 0;
    return *rest ? 0 : (int)smaller(value, INT_MAX);
}

static atomic_int chosen_threads;

void blatrs_choose_threads(int threads)
{
    chosen_threads = (int)larger(0, threads);
}

int blatrs_own_limit(void)
{
    static atomic_int setting = -1;
    if (setting < 0)
        setting = count_in("BLATRS_NUM_THREADS");
    const int chosen = chosen_threads;
    return chosen > 0 ? chosen : setting;
}

int blatrs_limit_in_blas_variables(void)
{
    static const char *const variables[] = {"OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS",
                                            "BLIS_NUM_THREADS"};
    static atomic_int setting;
    if (setting > 0)
        return setting;
    int least = INT_MAX;
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const int count = count_in(variables[i]);
        least = count > 0 && count < least ? count : least;
    }
    setting = least;
    return least;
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

struct stack_sizes blatrs_stack_of_a_worker(void)
{
    /* Each runtime reads some of these. All read the first, but one may find it too small. */
    static const char *const settings[] = {"OMP_STACKSIZE", "OMP_STACKSIZE_ALL", "GOMP_STACKSIZE",
                                           "KMP_STACKSIZE"};
    size_t usual = 8 * MEGABYTE;
    pthread_attr_t defaults;
    if (pthread_attr_init(&defaults) == 0) {
        (void)pthread_attr_getstacksize(&defaults, &usual);
        (void)pthread_attr_destroy(&defaults);
    }
    struct stack_sizes sizes = {stack_setting(*settings) > 0 ? SIZE_MAX : usual, usual};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        const size_t size = stack_setting(settings[i]);
        sizes.least = size > 0 && size < sizes.least ? size : sizes.least;
        sizes.most = size > sizes.most ? size : sizes.most;
    }
    return sizes;
}
