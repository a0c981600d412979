/* Vector operations on the generic vectors of GNU C, which a compiler maps to whatever its target
 * has. */
#ifndef BLATRS_SIMD_PORTABLE_H
#define BLATRS_SIMD_PORTABLE_H

#include "base/precision.h"

#include <string.h>

#define ISA_NAME portable
enum { LANES = 16 / sizeof(real), PIECES = 1, BLOCK_ROWS = 4, STRIP_VECTORS = PARTS == 2 ? 2 : 3 };

typedef real vec __attribute__((vector_size(16)));
typedef uint32_t vec_bits __attribute__((vector_size(16)));

#include "kernels/simd/operators.h"

/* The vector whose lane i is f(i). */
#if SINGLE
#define BY_LANES(f) ((vec){f(0), f(1), f(2), f(3)})
#else
#define BY_LANES(f) ((vec){f(0), f(1)})
#endif

#if SINGLE ? defined(FP_FAST_FMAF) : defined(FP_FAST_FMA)
#define FUSES 1
#else
#define FUSES 0
#endif

/* a b + c, rounded as vec_multiply_add rounds it. */
INLINE real multiply_add(real a, real b, real c)
{
    return FUSES ? REAL_MATH(fma)(a, b, c) : a * b + c;
}

INLINE vec vec_pairs(real even, real odd)
{
#define OF_PAIR(i) ((i) % 2 ? odd : even)
    return BY_LANES(OF_PAIR);
}

INLINE vec vec_splat(real x)
{
    return vec_pairs(x, x);
}

INLINE vec vec_load(const real *p)
{
    vec v;
    memcpy(&v, p, sizeof v);
    return v;
}

INLINE void vec_store(real *p, vec v)
{
    memcpy(p, &v, sizeof v);
}

/* Reads `count` reals, fewer than LANES, and sets the other lanes to zero. */
static inline vec vec_load_first(const real *p, int64_t count)
{
#define IF_FIRST(i) ((i) < count ? p[i] : 0)
    return BY_LANES(IF_FIRST);
}

static inline void vec_store_first(real *p, vec v, int64_t count)
{
    for (int i = 0; i < LANES && i < count; i++)
        p[i] = v[i];
}

/* A piece is 16 bytes of a vector. Each comes from, or goes to, a place of its own. */
INLINE vec vec_load_pieces(const real *p, const ptrdiff_t offset[PIECES])
{
    return vec_load(p + offset[0]);
}

INLINE void vec_store_pieces(real *p, const ptrdiff_t offset[PIECES], vec v)
{
    vec_store(p + offset[0], v);
}

INLINE vec vec_multiply_add(vec a, vec b, vec c)
{
#define FUSED(i) multiply_add(a[i], b[i], c[i])
    return FUSES ? BY_LANES(FUSED) : a * b + c;
}

/* c - a b */
INLINE vec vec_multiply_subtract(vec a, vec b, vec c)
{
    return FUSES ? vec_multiply_add(-a, b, c) : c - a * b;
}

/* Every lane of `signs` is 1 or -1. */
INLINE vec vec_times_signs(vec v, vec signs)
{
    return (vec)((vec_bits)v ^ ((vec_bits)signs & (vec_bits)vec_splat(-(real)0)));
}

/* Of the bits. */
INLINE vec vec_or(vec a, vec b)
{
    return (vec)((vec_bits)a | (vec_bits)b);
}

INLINE vec vec_abs(vec v)
{
    return (vec)((vec_bits)v & ~(vec_bits)vec_splat(-(real)0));
}

INLINE bool has_no_bits(vec_bits bits)
{
    uint64_t halves[2];
    memcpy(halves, &bits, sizeof halves);
    return (halves[0] | halves[1]) == 0;
}

/* Whether every lane is 0 or -0. */
INLINE bool vec_is_zero(vec v)
{
    return has_no_bits((vec_bits)vec_abs(v));
}

/* In every lane. A NaN makes it false. */
INLINE bool vec_is_at_most(vec a, vec b)
{
    return has_no_bits(~(vec_bits)(a <= b));
}

INLINE vec vec_if_less(vec a, vec b, vec then, vec otherwise)
{
    const vec_bits less = (vec_bits)(a < b);
    return (vec)(((vec_bits)then & less) | ((vec_bits)otherwise & ~less));
}

INLINE vec vec_max(vec a, vec b)
{
    return vec_if_less(b, a, a, b);
}

INLINE vec vec_min(vec a, vec b)
{
    return vec_if_less(a, b, a, b);
}

/* Each of these two gives both lanes of a pair the one of them. */
INLINE vec vec_even_lanes(vec v)
{
#define EVEN(i) v[(i) & ~1]
    return BY_LANES(EVEN);
}

INLINE vec vec_odd_lanes(vec v)
{
#define ODD(i) v[(i) | 1]
    return BY_LANES(ODD);
}

INLINE vec vec_swap_pairs(vec v)
{
#define PARTNER(i) v[(i) ^ 1]
    return BY_LANES(PARTNER);
}

/* In each piece, entries a0 b0 a1 b1 ...: the first half goes to `low`, the second to `high`. */
INLINE void vec_zip_pieces(vec a, vec b, vec *low, vec *high)
{
#define ZIPPED(i) ((i) / PARTS % 2 ? b : a)[(i) / (2 * PARTS) * PARTS + (i) % PARTS]
#define ZIPPED_HIGH(i) ZIPPED((i) + LANES)
    *low = BY_LANES(ZIPPED);
    *high = BY_LANES(ZIPPED_HIGH);
}

/* By halves. */
INLINE real vec_sum(vec v)
{
    return SINGLE ? (v[0] + v[LANES / 2]) + (v[1] + v[LANES - 1]) : v[0] + v[1];
}

#endif
