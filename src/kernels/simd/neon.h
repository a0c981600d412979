/* Vector operations for AArch64's Advanced SIMD. */
#ifndef BLATRS_SIMD_NEON_H
#define BLATRS_SIMD_NEON_H

#include "base/precision.h"

#include <arm_neon.h>

#define ISA_NAME neon

#if SINGLE
typedef float32x4_t vec;
typedef uint32x4_t vec_bits;
#define INTRINSIC(name) name##q_f32
#else
typedef float64x2_t vec;
typedef uint64x2_t vec_bits;
#define INTRINSIC(name) name##q_f64
#endif

#include "kernels/simd/operators.h"

/* 24 sums and 3 operands leave 5 registers for entries of A, which an FMA takes by lane. */
enum { LANES = sizeof(vec) / sizeof(real), PIECES = 1, BLOCK_ROWS = 8, STRIP_VECTORS = 3 };

INLINE real multiply_add(real a, real b, real c)
{
    return REAL_MATH(fma)(a, b, c);
}

INLINE vec vec_splat(real x)
{
    return SINGLE ? (vec)vdupq_n_f32((float)x) : (vec)vdupq_n_f64((double)x);
}

INLINE vec vec_pairs(real even, real odd)
{
    return INTRINSIC(vzip1)(vec_splat(even), vec_splat(odd));
}

INLINE vec vec_load(const real *p)
{
    return INTRINSIC(vld1)(p);
}

INLINE vec vec_load_first(const real *p, int64_t count)
{
    vec v = vec_splat(0);
    UNROLLED
    for (int i = 0; i < LANES; i++)
        if (i < count)
            v[i] = p[i];
    return v;
}

INLINE void vec_store(real *p, vec v)
{
    INTRINSIC(vst1)(p, v);
}

INLINE void vec_store_first(real *p, vec v, int64_t count)
{
    UNROLLED
    for (int i = 0; i < LANES; i++)
        if (i < count)
            p[i] = v[i];
}

INLINE vec vec_multiply_add(vec a, vec b, vec c)
{
    return INTRINSIC(vfma)(c, b, a);
}

INLINE vec vec_multiply_subtract(vec a, vec b, vec c)
{
    return INTRINSIC(vfms)(c, b, a);
}

INLINE vec vec_load_pieces(const real *p, const ptrdiff_t offset[PIECES])
{
    return vec_load(p + offset[0]);
}

INLINE void vec_store_pieces(real *p, const ptrdiff_t offset[PIECES], vec v)
{
    vec_store(p + offset[0], v);
}

INLINE bool vec_is_at_most(vec a, vec b)
{
    return vminvq_u32((uint32x4_t)INTRINSIC(vcle)(a, b)) != 0;
}

INLINE vec vec_times_signs(vec v, vec signs)
{
    return (vec)((vec_bits)v ^ ((vec_bits)signs & (vec_bits)vec_splat(-(real)0)));
}

INLINE vec vec_or(vec a, vec b)
{
    return (vec)((vec_bits)a | (vec_bits)b);
}

INLINE vec vec_abs(vec v)
{
    return INTRINSIC(vabs)(v);
}

INLINE bool vec_is_zero(vec v)
{
    return vmaxvq_u32((uint32x4_t)vec_abs(v)) == 0;
}

INLINE vec vec_max(vec a, vec b)
{
    return INTRINSIC(vmax)(a, b);
}

INLINE vec vec_min(vec a, vec b)
{
    return INTRINSIC(vmin)(a, b);
}

INLINE vec vec_if_less(vec a, vec b, vec then, vec otherwise)
{
    return INTRINSIC(vbsl)(INTRINSIC(vclt)(a, b), then, otherwise);
}

INLINE vec vec_even_lanes(vec v)
{
    return INTRINSIC(vtrn1)(v, v);
}

INLINE vec vec_odd_lanes(vec v)
{
    return INTRINSIC(vtrn2)(v, v);
}

INLINE vec vec_swap_pairs(vec v)
{
    return SINGLE ? (vec)vrev64q_f32((float32x4_t)v)
                  : (vec)vextq_f64((float64x2_t)v, (float64x2_t)v, 1);
}

/* An entry of 16 bytes fills a vector. */
INLINE void vec_zip_pieces(vec a, vec b, vec *low, vec *high)
{
    *low = a;
    *high = b;
    if (sizeof(scalar) == 4) {
        *low = INTRINSIC(vzip1)(a, b);
        *high = INTRINSIC(vzip2)(a, b);
    } else if (sizeof(scalar) == 8) {
        *low = (vec)vzip1q_f64((float64x2_t)a, (float64x2_t)b);
        *high = (vec)vzip2q_f64((float64x2_t)a, (float64x2_t)b);
    }
}

/* By halves, as in the other sets. */
INLINE real vec_sum(vec v)
{
#if SINGLE
    return vaddv_f32(vadd_f32(vget_low_f32(v), vget_high_f32(v)));
#else
    return vaddvq_f64(v);
#endif
}

#endif
