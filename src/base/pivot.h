/* Complex division as a multiplication and a real division (R. L. Smith, 1962):
 * r / d = r (re + i im) / divisor, where neither |re| nor |im| exceeds 1. Unlike the textbook
 * formula it squares nothing, and it is exact wherever real division would be. */
#ifndef BLATRS_PIVOT_H
#define BLATRS_PIVOT_H

#include "base/exponent.h"

struct pivot {
    real re, im, divisor;
};

/* Underflow could spoil the divisor of a smaller pivot. */
#define LEAST_PIVOT (FLUSHES ? REAL_MIN / REAL_LIMIT(EPSILON) : REAL_MIN)

/* A quotient must show that its divisor is no good, and a quotient by infinity would not. */
INLINE real nan_if_infinite(real divisor)
{
    return real_abs(divisor) <= REAL_MAX ? divisor : (real)NAN;
}

/* The ratio keeps the digits that gradual underflow would leave it, even while results are flushed,
 * since a large numerator can bring them into sight. They are the low bits of ratio + carrier. */
INLINE real ratio_of_parts(real lesser, real greater)
{
    const real ratio = lesser / greater;
    if (!FLUSHES || __builtin_expect(ratio != 0 || lesser == 0, 1))
        return ratio;
    const real carrier = REAL_MIN / REAL_LIMIT(EPSILON), raised = lesser / REAL_LIMIT(EPSILON);
    const real sum = real_abs(raised / greater) + carrier;
    real_bits bits, of_carrier;
    memcpy(&bits, &sum, sizeof bits);
    memcpy(&of_carrier, &carrier, sizeof bits);
    bits -= of_carrier;
    real subnormal;
    memcpy(&subnormal, &bits, sizeof bits);
    return REAL_MATH(copysign)(subnormal, ratio);
}

INLINE struct pivot pivot_of_parts(real re, real im)
{
    if (real_max(real_abs(re), real_abs(im)) < LEAST_PIVOT)
        return (struct pivot){1, 0, (real)NAN};
    if (real_abs(im) <= real_abs(re)) {
        const real ratio = ratio_of_parts(im, re);
        return (struct pivot){1, -ratio, nan_if_infinite(re + im * ratio)};
    }
    const real ratio = ratio_of_parts(re, im);
    return (struct pivot){ratio, -1, nan_if_infinite(im + re * ratio)};
}

INLINE struct pivot pivot_of(const real *d, bool conjugate)
{
    return PARTS == 1 ? (struct pivot){1, 0, nan_if_infinite(d[0])}
                      : pivot_of_parts(d[0], conjugate ? -d[PARTS - 1] : d[PARTS - 1]);
}

/* The multiplication. Returns the real number that r is then to be divided by. */
INLINE real turn_numerator(real *r, struct pivot p)
{
    const real re = r[0], im = r[PARTS - 1];
    if (PARTS == 2) {
        r[0] = re * p.re - im * p.im;
        r[PARTS - 1] = im * p.re + re * p.im;
    }
    return p.divisor;
}

INLINE void divide_entry(real *r, const real *d, bool conjugate)
{
    const real divisor = turn_numerator(r, pivot_of(d, conjugate));
    for (int part = 0; part < PARTS; part++)
        r[part] /= divisor;
}

#endif
