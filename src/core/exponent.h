/* Powers of two, for any 64-bit exponent. Unlike ldexp these are inline and leave errno alone. */
#ifndef BLATRS_EXPONENT_H
#define BLATRS_EXPONENT_H

#include "core/precision.h"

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

/* The magnitude of a finite size >= 0: the least k with size <= 2^k. */
INLINE int64_t magnitude(double size)
{
    const uint64_t fraction = (UINT64_C(1) << DOUBLE_FRACTION_BITS) - 1;
    int64_t bias = DOUBLE_BIAS;
    if (size < DBL_MIN) {
        if (size == 0)
            return MAGNITUDE_OF_ZERO;
        size *= 0x1p64;
        bias += 64;
    }
    return (int64_t)((bits_of(size) + fraction) >> DOUBLE_FRACTION_BITS) - bias;
}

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
 * subnormal x among them for flushing to find. Only zeros are ever scaled by more than both hold.
 */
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

/* The largest e <= 0 that brings a vector of this magnitude under Omega. */
INLINE int64_t fitting_exponent(int64_t peak)
{
    return smaller(0, OMEGA_EXPONENT - peak);
}

#endif
