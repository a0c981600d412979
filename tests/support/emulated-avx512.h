/* Included ahead of the avx512 kernels, this runs them on any CPU: SIMDe has most of the
 * intrinsics, and the rest are here. See .ci/emulate. */
#ifndef TEST_EMULATED_AVX512_H
#define TEST_EMULATED_AVX512_H

#include "config.h"

#include <immintrin.h>
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types */
#define DEFINE_MISSING(suffix, vector, real, lanes)                              \
    static inline vector emulated_load_##suffix(unsigned mask, const real *p)    \
    {                                                                            \
        vector v = {0};                                                          \
        for (int i = 0; i < lanes; i++)                                          \
            v[i] = mask >> i & 1 ? p[i] : 0;                                     \
        return v;                                                                \
    }                                                                            \
    static inline void emulated_store_##suffix(real *p, unsigned mask, vector v) \
    {                                                                            \
        for (int i = 0; i < lanes; i++)                                          \
            if (mask >> i & 1)                                                   \
                p[i] = v[i];                                                     \
    }                                                                            \
    static inline real emulated_sum_##suffix(vector v)                           \
    {                                                                            \
        for (int half = lanes / 2; half > 0; half /= 2)                          \
            for (int i = 0; i < half; i++)                                       \
                v[i] += v[i + half];                                             \
        return v[0];                                                             \
    }                                                                            \
    static inline vector emulated_permute_##suffix(vector v, int control)        \
    {                                                                            \
        vector result = v;                                                       \
        for (int i = 0; i < lanes; i++)                                          \
            result[i] = lanes == 8 ? v[i / 2 * 2 + (control >> i & 1)]           \
                                   : v[i / 4 * 4 + (control >> i % 4 * 2 & 3)];  \
        return result;                                                           \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_MISSING(ps, simde__m512, float, 16)
DEFINE_MISSING(pd, simde__m512d, double, 8)

static inline simde__m512d emulated_shuffle_pairs(simde__m512d low, simde__m512d high, int control)
{
    simde__m512d result = low;
    for (int i = 0; i < 8; i++)
        result[i] = (i < 4 ? low : high)[(control >> i / 2 * 2 & 3) * 2 + i % 2];
    return result;
}

#undef _mm512_shuffle_f64x2
#undef _mm512_maskz_loadu_ps
#undef _mm512_maskz_loadu_pd
#undef _mm512_mask_storeu_ps
#undef _mm512_mask_storeu_pd
#undef _mm512_reduce_add_ps
#undef _mm512_reduce_add_pd
#undef _mm512_permute_ps
#undef _mm512_permute_pd
#define _mm512_shuffle_f64x2 emulated_shuffle_pairs
#define _mm512_maskz_loadu_ps emulated_load_ps
#define _mm512_maskz_loadu_pd emulated_load_pd
#define _mm512_mask_storeu_ps emulated_store_ps
#define _mm512_mask_storeu_pd emulated_store_pd
#define _mm512_reduce_add_ps emulated_sum_ps
#define _mm512_reduce_add_pd emulated_sum_pd
#define _mm512_permute_ps emulated_permute_ps
#define _mm512_permute_pd emulated_permute_pd

#endif
