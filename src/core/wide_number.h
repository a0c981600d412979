/* Arithmetic on wide numbers. It has no branches or conversions, so that loops of it vectorise. */
#ifndef BLATRS_WIDE_NUMBER_H
#define BLATRS_WIDE_NUMBER_H

#include "core/exponent.h"

/* In 2^52 + k, the whole number k stands in the low bits. */
#define INTEGER_CARRIER 0x1p52

/* A widened number's size is at least 2^(WIDE_MAGNITUDE - 1), and less than twice that. */
enum { WIDE_MAGNITUDE = 2 };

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

/* Scales a finite number to a size in [2, 4), and returns the exponent that undoes it. For a real
 * number both arguments are the same. */
INLINE double split_exponent(double *re, double *im)
{
    const double size = double_max(fabs(*re), fabs(*im));
    const bool subnormal = size < DBL_MIN;
    const double boost = subnormal ? 0x1p64 : 1;
    const uint64_t field = bits_of(double_max(size * boost, DBL_MIN)) >> DOUBLE_FRACTION_BITS;
    const double factor = double_of((2 * DOUBLE_BIAS + 1 - field) << DOUBLE_FRACTION_BITS);
    const double scaled_re = *re * boost * factor, scaled_im = *im * boost * factor;
    *re = scaled_re;
    *im = scaled_im;
    const double offset = size == 0 ? (double)MAGNITUDE_OF_ZERO : subnormal ? -64 : 0;
    return double_of(field | bits_of(INTEGER_CARRIER)) - (INTEGER_CARRIER + DOUBLE_BIAS + 1) +
           offset;
}

#endif
