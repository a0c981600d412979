#include "machine.h"

#include "../support/tap.h"
#include "race.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* BYTES is far more than any cache holds. */
enum { CHAINS = 12, STEPS = 2000000, STREAMS = 8, BYTES = 512 << 20, TRIES = 30 };

/* One loop of independent multiply-adds and one of loads, for vectors of `bytes` bytes. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define DEFINE_LOOPS(name, bytes, attributes)                                                  \
    typedef double name##_vector __attribute__((vector_size(bytes), aligned(8)));              \
    attributes static double name##_arithmetic(double factor)                                  \
    {                                                                                          \
        name##_vector sum[CHAINS], total = {0};                                                \
        for (int i = 0; i < CHAINS; i++)                                                       \
            sum[i] = total + (double)i;                                                        \
        for (int step = 0; step < STEPS; step++) {                                             \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) sum[i] =                 \
                sum[i] * factor + factor;                                                      \
        }                                                                                      \
        for (int i = 0; i < CHAINS; i++)                                                       \
            total += sum[i];                                                                   \
        return total[0];                                                                       \
    }                                                                                          \
    attributes static double name##_reading(const void *data, size_t size)                     \
    {                                                                                          \
        const name##_vector *v = data;                                                         \
        const size_t length = size / (bytes) / STREAMS - 1;                                    \
        name##_vector total = {0};                                                             \
        for (size_t i = 0; i < length; i++) {                                                  \
            name##_vector sum = {0};                                                           \
            _Pragma("GCC unroll 8") for (size_t stream = 0; stream < STREAMS; stream++) sum += \
                v[stream * length + i];                                                        \
            total += sum;                                                                      \
        }                                                                                      \
        return total[0];                                                                       \
    }

DEFINE_LOOPS(narrow, 16, )
#ifdef __x86_64__
DEFINE_LOOPS(avx2, 32, __attribute__((target("avx2,fma"))))
DEFINE_LOOPS(avx512, 64, __attribute__((target("avx512f"))))
#endif
/* NOLINTEND(bugprone-macro-parentheses) */

static const struct loops {
    const char *kernel_set;
    int lanes;
    double (*arithmetic)(double factor);
    double (*reading)(const void *data, size_t size);
} all_loops[] = {
    {"portable", 2, narrow_arithmetic, narrow_reading},
#ifdef __x86_64__
    {"avx2", 4, avx2_arithmetic, avx2_reading},
    {"avx512", 8, avx512_arithmetic, avx512_reading},
#endif
};

struct ceilings measure_ceilings(int threads)
{
    const struct loops *loops = all_loops;
    for (int i = 0; i < COUNT(all_loops); i++)
        if (strcmp(all_loops[i].kernel_set, blatrs_kernel_name()) == 0)
            loops = &all_loops[i];

    char *data = memset(aligned_alloc(64, BYTES), 0x3f, BYTES);
    const size_t share = (size_t)BYTES / 64 / (size_t)threads * 64;
    struct ceilings best = {0, 0};
    volatile double kept = 0.5; /* so that the compiler can neither foresee nor drop the loops */
    for (int try = 0; try < 2 * TRIES; try++) {
        const double factor = kept, start = now();
        double sum = 0;
#pragma omp parallel num_threads(threads) reduction(+ : sum)
        sum += try < TRIES ? loops->arithmetic(factor)
                           : loops->reading(data + (size_t)omp_get_thread_num() * share, share);
        const double seconds = now() - start;
        kept = sum > 0 ? 0.5 : 0.25;
        if (try < TRIES)
            best.flops = fmax(best.flops, 2.0 * loops->lanes * CHAINS * STEPS * threads / seconds);
        else
            best.bytes_per_second = fmax(best.bytes_per_second, BYTES / seconds);
    }
    free(data);
    return best;
}
