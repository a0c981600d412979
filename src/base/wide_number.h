/* Arithmetic on wide numbers. It has no branches or conversions, so that loops of it vectorise. */
#ifndef BLATRS_WIDE_NUMBER_H
#define BLATRS_WIDE_NUMBER_H

#include "base/exponent.h"

/* In 2^52 + k, the whole number k stands in the low bits. */
#define INTEGER_CARRIER 0x1p52

/* value * 2^exponent. The exponent is a whole number kept in a double, because every instruction
 * set has vector arithmetic for those. That of zero is about MAGNITUDE_OF_ZERO. */
struct wide_real {
    double value, exponent;
};

INLINE double double_max(double a, double b)
{
    return a > b ? a : b;
}

/* 2^k for a whole k <= 0, or 0 if that is not a normal number. */
INLINE double weight(double k)
{
    const double biased = double_max(k + (INTEGER_CARRIER + DOUBLE_BIAS), INTEGER_CARRIER);
    return double_of(bits_of(biased) << DOUBLE_FRACTION_BITS);
}

/* Scales a finite number to a size in [2, 4), and returns the exponent that undoes it. */
INLINE double split_exponent(double *value)
{
    const double size = fabs(*value);
    const bool subnormal = size < DBL_MIN;
    const double boost = subnormal ? 0x1p64 : 1;
    const uint64_t field = bits_of(double_max(size * boost, DBL_MIN)) >> DOUBLE_FRACTION_BITS;
    const double factor = double_of((2 * DOUBLE_BIAS + 1 - field) << DOUBLE_FRACTION_BITS);
    *value = *value * boost * factor;
    const double offset = size == 0 ? (double)MAGNITUDE_OF_ZERO : subnormal ? -64 : 0;
    return double_of(field | bits_of(INTEGER_CARRIER)) - (INTEGER_CARRIER + DOUBLE_BIAS + 1) +
           offset;
}

#endif
