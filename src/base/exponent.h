/* Powers of two, for any 64-bit exponent. Unlike ldexp these are inline and leave errno alone. */
#ifndef BLATRS_EXPONENT_H
#define BLATRS_EXPONENT_H

#include "base/precision.h"

#include <string.h>

enum { DOUBLE_FRACTION_BITS = DBL_MANT_DIG - 1, DOUBLE_BIAS = DBL_MAX_EXP - 1 };

/* Below any true magnitude, yet sums of a few stay exact in an int64_t and in a double. */
#define MAGNITUDE_OF_ZERO (-(INT64_C(1) << 50))

INLINE uint64_t bits_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

INLINE double double_of(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

#define NO_MAGNITUDE (-MAGNITUDE_OF_ZERO) /* the minimum over no numbers */

/* The magnitude of a finite size >= 0: the least k with size <= 2^k. It has no branch, so that
 * loops of it vectorise. */
INLINE int64_t magnitude(double size)
{
    const uint64_t fraction = (UINT64_C(1) << DOUBLE_FRACTION_BITS) - 1;
    const bool subnormal = size < DBL_MIN;
    const uint64_t field =
        (bits_of(size * (subnormal ? 0x1p64 : 1)) + fraction) >> DOUBLE_FRACTION_BITS;
    return size == 0 ? MAGNITUDE_OF_ZERO
                     : (int64_t)field - (subnormal ? DOUBLE_BIAS + 64 : DOUBLE_BIAS);
}

/* The magnitudes in some rows of a column, where each x is a numerator r divided by a pivot. */
struct magnitudes {
    int64_t largest_x;
    int64_t peak;             /* of x and r */
    int64_t smallest;         /* of the parts of x and r, from the first row that is not zero */
    int64_t smallest_nonzero; /* of the parts of x and r, where that of r is not zero */
};

/* 2^k for k < MAX_EXPONENT, rounded to 0 where it underflows. */
INLINE real power_of_two(int64_t k)
{
    const int64_t lowest = DBL_MIN_EXP - DBL_MANT_DIG;
    if (k > -DOUBLE_BIAS)
        return (real)double_of((uint64_t)(k + DOUBLE_BIAS) << DOUBLE_FRACTION_BITS);
    return k < lowest ? 0 : (real)double_of(UINT64_C(1) << (k - lowest));
}

/* 2^k as two factors, since it need not be representable. x * first * second rounds only once.
 * The first factor never takes x out of the normal numbers unless the second would, nor leaves a
 * subnormal x among them for flushing to find. Only zeros are scaled by more than both hold. */
struct scaling {
    real first, second;
};

INLINE struct scaling scaling_by(int64_t k)
{
    if (k >= MIN_EXPONENT && k < MAX_EXPONENT)
        return (struct scaling){power_of_two(k), 1};
    const int64_t first = k > 0 ? MAX_EXPONENT - 1 : k - smaller(MIN_EXPONENT, k / 2);
    return (struct scaling){power_of_two(first),
                            power_of_two(smaller(k - first, MAX_EXPONENT - 1))};
}

INLINE void scale_entry(real *entry, struct scaling scaling)
{
    for (int part = 0; part < PARTS; part++)
        entry[part] = entry[part] * scaling.first * scaling.second;
}

INLINE bool is_magnitude_of_zero(int64_t k)
{
    return k < MAGNITUDE_OF_ZERO / 2;
}

/* What a solve is for. */
enum goal {
    SOLUTION,   /* all the promises */
    VALUES,     /* the solution itself, with e = 0: infinite where it overflows. */
    DIRECTION,  /* right beside the norm of inv(T), with the signs of all the entries that are left
                   once the largest has a size in (1/2, 1] */
    EIGENVECTOR /* right beside its largest entry, which is at most 1, with e <= 0. T is finite. */
};

INLINE bool needs_every_entry(enum goal goal)
{
    return goal == SOLUTION || goal == VALUES;
}

INLINE int64_t final_exponent(enum goal goal, int64_t largest_x)
{
    if (goal == SOLUTION)
        return smaller(0, OMEGA_EXPONENT - largest_x);
    return goal == VALUES || is_magnitude_of_zero(largest_x) ? 0
           : goal == DIRECTION                               ? -largest_x
                                                             : smaller(0, -largest_x);
}

INLINE void report_in(real *scales, int64_t *exponents, int64_t column, int64_t exponent)
{
    if (scales)
        scales[column] = power_of_two(exponent);
    if (exponents)
        exponents[column] = exponent;
}

#endif
