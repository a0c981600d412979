/* Vector operations for AVX2 with FMA. */
#ifndef BLATRS_SIMD_AVX2_H
#define BLATRS_SIMD_AVX2_H

#include "base/precision.h"

#include <immintrin.h>

#define ISA_NAME avx2
/* 12 sums, 3 operands and an entry of A fill the 16 registers. Complex entries need one more, for
 * the signs, and are faster in a smaller block than in one that spills. */
enum { BLOCK_ROWS = 4, STRIP_VECTORS = PARTS == 2 ? 2 : 3 };

#if SINGLE
typedef __m256 vec;
#define INTRINSIC(name) _mm256_##name##_ps
#else
typedef __m256d vec;
#define INTRINSIC(name) _mm256_##name##_pd
#endif

typedef __m256d doubles;
#define ON_DOUBLES(name) _mm256_##name##_pd

#include "kernels/simd/x86.h"

INLINE __m256i first_lanes(int64_t count)
{
    const int words = (int)count * (8 / LANES);
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(words), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

INLINE vec vec_load_first(const real *p, int64_t count)
{
    return INTRINSIC(maskload)(p, first_lanes(count));
}

/* By halves, as a masked store is very slow on AMD's CPUs. */
INLINE void vec_store_first(real *p, vec v, int64_t count)
{
    __m128 part = _mm256_castps256_ps128((__m256)v);
    if (count & LANES / 2) {
        _mm_storeu_ps((float *)p, part);
        part = _mm256_extractf128_ps((__m256)v, 1);
        p += LANES / 2;
    }
    if (count & LANES / 4) {
        _mm_storeu_si64(p, (__m128i)part);
        part = _mm_movehl_ps(part, part);
        p += LANES / 4;
    }
    if (count & LANES / 8)
        _mm_store_ss((float *)p, part);
}

INLINE vec vec_load_pieces(const real *p, const ptrdiff_t offset[PIECES])
{
    return (vec)_mm256_loadu2_m128((const float *)(p + offset[1]), (const float *)(p + offset[0]));
}

INLINE void vec_store_pieces(real *p, const ptrdiff_t offset[PIECES], vec v)
{
    _mm256_storeu2_m128((float *)(p + offset[1]), (float *)(p + offset[0]), (__m256)v);
}

INLINE bool vec_is_at_most(vec a, vec b)
{
    return INTRINSIC(movemask)(INTRINSIC(cmp)(a, b, _CMP_NLE_UQ)) == 0;
}

INLINE vec vec_if_less(vec a, vec b, vec then, vec otherwise)
{
    return INTRINSIC(blendv)(otherwise, then, INTRINSIC(cmp)(a, b, _CMP_LT_OQ));
}

INLINE bool vec_is_zero(vec v)
{
    const __m256i bits = (__m256i)vec_abs(v);
    return _mm256_testz_si256(bits, bits);
}

INLINE real vec_sum(vec v)
{
    v = vec_add(v, INTRINSIC(permute2f128)(v, v, 1));
    if (SINGLE)
        v = vec_add(v, (vec)_mm256_permute_pd((__m256d)v, 0x5));
    return vec_add(v, vec_swap_pairs(v))[0];
}

#endif
