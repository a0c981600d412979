/* The vector operations that AVX2 and AVX-512 spell alike. The includer defines vec, and
 * INTRINSIC(name) as that intrinsic for vec; and the same for a vector of doubles. */
#ifndef BLATRS_SIMD_X86_H
#define BLATRS_SIMD_X86_H

#include "kernels/simd/operators.h"

enum { LANES = sizeof(vec) / sizeof(real), PIECES = sizeof(vec) / 16 };

INLINE real multiply_add(real a, real b, real c)
{
    return REAL_MATH(fma)(a, b, c);
}

INLINE vec vec_splat(real x)
{
    return INTRINSIC(set1)(x);
}

INLINE vec vec_load(const real *p)
{
    return INTRINSIC(loadu)(p);
}

INLINE void vec_store(real *p, vec v)
{
    INTRINSIC(storeu)(p, v);
}

INLINE vec vec_multiply_add(vec a, vec b, vec c)
{
    return INTRINSIC(fmadd)(a, b, c);
}

INLINE vec vec_multiply_subtract(vec a, vec b, vec c)
{
    return INTRINSIC(fnmadd)(a, b, c);
}

INLINE vec vec_times_signs(vec v, vec signs)
{
    return INTRINSIC(xor)(v, INTRINSIC(and)(signs, vec_splat(-(real)0)));
}

INLINE vec vec_or(vec a, vec b)
{
    return INTRINSIC(or)(a, b);
}

INLINE vec vec_abs(vec v)
{
    return INTRINSIC(andnot)(vec_splat(-(real)0), v);
}

INLINE vec vec_max(vec a, vec b)
{
    return INTRINSIC(max)(a, b);
}

INLINE vec vec_min(vec a, vec b)
{
    return INTRINSIC(min)(a, b);
}

INLINE void vec_zip_pieces(vec a, vec b, vec *low, vec *high)
{
    *low = a;
    *high = b;
    if (sizeof(scalar) == 4) {
        *low = INTRINSIC(unpacklo)(a, b);
        *high = INTRINSIC(unpackhi)(a, b);
    } else if (sizeof(scalar) == 8) {
        *low = (vec)ON_DOUBLES(unpacklo)((doubles)a, (doubles)b);
        *high = (vec)ON_DOUBLES(unpackhi)((doubles)a, (doubles)b);
    }
}

INLINE vec vec_pairs(real even, real odd)
{
    return INTRINSIC(unpacklo)(vec_splat(even), vec_splat(odd));
}

INLINE vec vec_even_lanes(vec v)
{
    return INTRINSIC(permute)(v, SINGLE ? 0xa0 : 0);
}

INLINE vec vec_odd_lanes(vec v)
{
    return INTRINSIC(permute)(v, SINGLE ? 0xf5 : LANES == 8 ? 0xff : 0xf);
}

INLINE vec vec_swap_pairs(vec v)
{
    return INTRINSIC(permute)(v, SINGLE ? 0xb1 : LANES == 8 ? 0x55 : 0x5);
}

#endif
