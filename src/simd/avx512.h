/* Vector operations for AVX-512 F and DQ. */
#ifndef BLATRS_SIMD_AVX512_H
#define BLATRS_SIMD_AVX512_H

#include "core/precision.h"

#include <immintrin.h>

#define ISA_NAME avx512
enum { BLOCK_ROWS = 8, STRIP_VECTORS = 3 }; /* 24 sums and 3 operands, in 32 registers */

#if SINGLE
typedef __m512 vec;
typedef __mmask16 lane_mask;
#define INTRINSIC(name) _mm512_##name##_ps
#define COMPARE _mm512_cmp_ps_mask
#define LANE_INDICES(f)                                                                            \
    _mm512_set_epi32(f(15), f(14), f(13), f(12), f(11), f(10), f(9), f(8), f(7), f(6), f(5), f(4), \
                     f(3), f(2), f(1), f(0))
#else
typedef __m512d vec;
typedef __mmask8 lane_mask;
#define INTRINSIC(name) _mm512_##name##_pd
#define COMPARE _mm512_cmp_pd_mask
#define LANE_INDICES(f) _mm512_set_epi64(f(7), f(6), f(5), f(4), f(3), f(2), f(1), f(0))
#endif

typedef __m512d doubles;
#define ON_DOUBLES(name) _mm512_##name##_pd

#include "simd/x86.h"

INLINE lane_mask first_lanes(int64_t count)
{
    return (lane_mask)((1U << count) - 1);
}

INLINE vec vec_load_first(const real *p, int64_t count)
{
    return INTRINSIC(maskz_loadu)(first_lanes(count), p);
}

INLINE void vec_store_first(real *p, vec v, int64_t count)
{
    INTRINSIC(mask_storeu)(p, first_lanes(count), v);
}

INLINE vec vec_load_pieces(const real *p, const ptrdiff_t offset[PIECES])
{
    __m512 v = _mm512_castps128_ps512(_mm_loadu_ps((const float *)(p + offset[0])));
    v = _mm512_insertf32x4(v, _mm_loadu_ps((const float *)(p + offset[1])), 1);
    v = _mm512_insertf32x4(v, _mm_loadu_ps((const float *)(p + offset[2])), 2);
    return (vec)_mm512_insertf32x4(v, _mm_loadu_ps((const float *)(p + offset[3])), 3);
}

INLINE void vec_store_pieces(real *p, const ptrdiff_t offset[PIECES], vec v)
{
    _mm_storeu_ps((float *)(p + offset[0]), _mm512_castps512_ps128((__m512)v));
    _mm_storeu_ps((float *)(p + offset[1]), _mm512_extractf32x4_ps((__m512)v, 1));
    _mm_storeu_ps((float *)(p + offset[2]), _mm512_extractf32x4_ps((__m512)v, 2));
    _mm_storeu_ps((float *)(p + offset[3]), _mm512_extractf32x4_ps((__m512)v, 3));
}

INLINE bool vec_is_at_most(vec a, vec b)
{
    return COMPARE(a, b, _CMP_LE_OQ) == first_lanes(LANES);
}

INLINE vec vec_if_less(vec a, vec b, vec then, vec otherwise)
{
    return INTRINSIC(mask_blend)(COMPARE(a, b, _CMP_LT_OQ), otherwise, then);
}

INLINE bool vec_is_zero(vec v)
{
    const __m512i bits = (__m512i)vec_abs(v);
    return _mm512_test_epi64_mask(bits, bits) == 0;
}

/* Where lane i of a result comes from, counting on from a's lanes through b's. */
INLINE int evens_then_odds_source(int i)
{
    return 2 * i + (i >= LANES / 2);
}

INLINE int zip_low_source(int i)
{
    return i / PARTS % 2 * LANES + i / (2 * PARTS) * PARTS + i % PARTS;
}

INLINE int zip_high_source(int i)
{
    return zip_low_source(i) + LANES / 2;
}

INLINE vec vec_evens_then_odds(vec a, vec b)
{
    return INTRINSIC(permutex2var)(a, LANE_INDICES(evens_then_odds_source), b);
}

INLINE void vec_zip(vec a, vec b, vec *low, vec *high)
{
    *low = INTRINSIC(permutex2var)(a, LANE_INDICES(zip_low_source), b);
    *high = INTRINSIC(permutex2var)(a, LANE_INDICES(zip_high_source), b);
}

INLINE real vec_sum(vec v)
{
    return INTRINSIC(reduce_add)(v);
}

#endif
