/* Vector operations for AVX-512 F and DQ. */
#ifndef BLATRS_SIMD_AVX512_H
#define BLATRS_SIMD_AVX512_H

#include "base/precision.h"

#include <immintrin.h>

#define ISA_NAME avx512
enum { BLOCK_ROWS = 8, STRIP_VECTORS = 3 }; /* 24 sums and 3 operands, in 32 registers */

#if SINGLE
typedef __m512 vec;
typedef __mmask16 lane_mask;
#define INTRINSIC(name) _mm512_##name##_ps
#define COMPARE _mm512_cmp_ps_mask
#else
typedef __m512d vec;
typedef __mmask8 lane_mask;
#define INTRINSIC(name) _mm512_##name##_pd
#define COMPARE _mm512_cmp_pd_mask
#endif

typedef __m512d doubles;
#define ON_DOUBLES(name) _mm512_##name##_pd

#include "kernels/simd/x86.h"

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

#define HAS_DOUBLE_PIECES

INLINE __m512d load_halves(const real *low, const real *high)
{
    return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd((const double *)low)),
                              _mm256_loadu_pd((const double *)high), 1);
}

INLINE void vec_load_double_pieces(const real *p, const ptrdiff_t offset[PIECES], vec *first,
                                   vec *second)
{
    const __m512d one = load_halves(p + offset[0], p + offset[1]);
    const __m512d other = load_halves(p + offset[2], p + offset[3]);
    *first = (vec)_mm512_shuffle_f64x2(one, other, 0x88);
    *second = (vec)_mm512_shuffle_f64x2(one, other, 0xdd);
}

INLINE void store_halves(real *low, real *high, __m512d v)
{
    _mm256_storeu_pd((double *)low, _mm512_castpd512_pd256(v));
    _mm256_storeu_pd((double *)high, _mm512_extractf64x4_pd(v, 1));
}

INLINE void vec_store_double_pieces(real *p, const ptrdiff_t offset[PIECES], vec first, vec second)
{
    const __m512i low = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11);
    const __m512i high = _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15);
    store_halves(p + offset[0], p + offset[1],
                 _mm512_permutex2var_pd((__m512d)first, low, (__m512d)second));
    store_halves(p + offset[2], p + offset[3],
                 _mm512_permutex2var_pd((__m512d)first, high, (__m512d)second));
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

INLINE real vec_sum(vec v)
{
    return INTRINSIC(reduce_add)(v);
}

#endif
