/* Vector operations in plain C, which a compiler maps to whatever vectors its target has. */
#ifndef BLATRS_SIMD_PORTABLE_H
#define BLATRS_SIMD_PORTABLE_H

#include "core/precision.h"

#include <string.h>

#define ISA_NAME portable
enum { LANES = 32 / sizeof(real), PIECES = 2, BLOCK_ROWS = 4, STRIP_VECTORS = 1 };

typedef struct {
    real lane[LANES];
} vec;

#define RETURN_LANES(value)               \
    vec result;                           \
    UNROLLED                              \
    for (ptrdiff_t i = 0; i < LANES; i++) \
        result.lane[i] = (value);         \
    return result

/* a b + c, rounded as vec_multiply_add rounds it. */
INLINE real multiply_add(real a, real b, real c)
{
#if SINGLE ? defined(FP_FAST_FMAF) : defined(FP_FAST_FMA)
    return REAL_MATH(fma)(a, b, c);
#else
    return a * b + c;
#endif
}

INLINE vec vec_splat(real x)
{
    RETURN_LANES(x);
}

INLINE vec vec_pairs(real even, real odd)
{
    RETURN_LANES(i % 2 ? odd : even);
}

INLINE vec vec_load(const real *p)
{
    RETURN_LANES(p[i]);
}

/* Reads `count` reals, from 0 to LANES, and sets the other lanes to zero. */
static vec vec_load_first(const real *p, int64_t count)
{
    RETURN_LANES(i < count ? p[i] : 0);
}

INLINE void vec_store(real *p, vec v)
{
    UNROLLED
    for (int i = 0; i < LANES; i++)
        p[i] = v.lane[i];
}

static void vec_store_first(real *p, vec v, int64_t count)
{
    for (int i = 0; i < LANES && i < count; i++)
        p[i] = v.lane[i];
}

INLINE vec vec_add(vec a, vec b)
{
    RETURN_LANES(a.lane[i] + b.lane[i]);
}

INLINE vec vec_subtract(vec a, vec b)
{
    RETURN_LANES(a.lane[i] - b.lane[i]);
}

INLINE vec vec_multiply(vec a, vec b)
{
    RETURN_LANES(a.lane[i] * b.lane[i]);
}

INLINE vec vec_divide(vec a, vec b)
{
    RETURN_LANES(a.lane[i] / b.lane[i]);
}

INLINE vec vec_multiply_add(vec a, vec b, vec c)
{
    RETURN_LANES(multiply_add(a.lane[i], b.lane[i], c.lane[i]));
}

/* c - a b */
INLINE vec vec_multiply_subtract(vec a, vec b, vec c)
{
    RETURN_LANES(multiply_add(-a.lane[i], b.lane[i], c.lane[i]));
}

/* A piece is 16 bytes of a vector. Each comes from, or goes to, a place of its own. */
INLINE vec vec_load_pieces(const real *p, const ptrdiff_t offset[PIECES])
{
    RETURN_LANES(p[offset[i / (LANES / PIECES)] + i % (LANES / PIECES)]);
}

INLINE void vec_store_pieces(real *p, const ptrdiff_t offset[PIECES], vec v)
{
    UNROLLED
    for (int i = 0; i < LANES; i++)
        p[offset[i / (LANES / PIECES)] + i % (LANES / PIECES)] = v.lane[i];
}

/* In every lane. A NaN makes it false. */
INLINE bool vec_is_at_most(vec a, vec b)
{
    bool all = true;
    UNROLLED
    for (int i = 0; i < LANES; i++)
        all &= a.lane[i] <= b.lane[i];
    return all;
}

/* Every lane of `signs` is 1 or -1. */
INLINE vec vec_times_signs(vec v, vec signs)
{
    return vec_multiply(v, signs);
}

/* Of the bits. */
INLINE vec vec_or(vec a, vec b)
{
    uint64_t words[2][sizeof a / sizeof(uint64_t)];
    memcpy(words[0], &a, sizeof a);
    memcpy(words[1], &b, sizeof b);
    UNROLLED
    for (size_t i = 0; i < sizeof a / sizeof(uint64_t); i++)
        words[0][i] |= words[1][i];
    memcpy(&a, words[0], sizeof a);
    return a;
}

/* Whether every lane is 0 or -0. */
INLINE bool vec_is_zero(vec v)
{
    bool zero = true;
    UNROLLED
    for (int i = 0; i < LANES; i++)
        zero &= v.lane[i] == 0;
    return zero;
}

INLINE vec vec_abs(vec v)
{
    RETURN_LANES(real_abs(v.lane[i]));
}

INLINE vec vec_max(vec a, vec b)
{
    RETURN_LANES(real_max(a.lane[i], b.lane[i]));
}

INLINE vec vec_min(vec a, vec b)
{
    RETURN_LANES(real_min(a.lane[i], b.lane[i]));
}

INLINE vec vec_if_less(vec a, vec b, vec then, vec otherwise)
{
    RETURN_LANES(a.lane[i] < b.lane[i] ? then.lane[i] : otherwise.lane[i]);
}

INLINE vec vec_swap_pairs(vec v)
{
    RETURN_LANES(v.lane[i ^ 1]);
}

/* The even lanes of a, then the odd lanes of b. */
INLINE vec vec_evens_then_odds(vec a, vec b)
{
    RETURN_LANES(i < LANES / 2 ? a.lane[2 * i] : b.lane[2 * i - LANES + 1]);
}

/* Entries a0 b0 a1 b1 ...: the first half goes to `low`, the second to `high`. */
INLINE void vec_zip(vec a, vec b, vec *low, vec *high)
{
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        const vec *source = i / PARTS % 2 ? &b : &a;
        const int lane = i / (2 * PARTS) * PARTS + i % PARTS;
        low->lane[i] = source->lane[lane];
        high->lane[i] = source->lane[lane + LANES / 2];
    }
}

/* The same within each piece, where that holds two entries or more. */
INLINE void vec_zip_pieces(vec a, vec b, vec *low, vec *high)
{
    enum { PIECE = LANES / PIECES };
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        const vec *source = i / PARTS % 2 ? &b : &a;
        const int lane = i / PIECE * PIECE + i % PIECE / (2 * PARTS) * PARTS + i % PARTS;
        low->lane[i] = source->lane[lane];
        high->lane[i] = source->lane[(lane + PIECE / 2) % LANES];
    }
}

INLINE real vec_sum(vec v)
{
    for (int half = LANES / 2; half > 0; half /= 2)
        for (int i = 0; i < half; i++)
            v.lane[i] += v.lane[i + half];
    return v.lane[0];
}

#endif
