/* Complex division as a multiplication and a real division (R. L. Smith, 1962):
 * r / d = r (re + i im) / divisor, where neither |re| nor |im| exceeds 1. Unlike the textbook
 * formula it squares nothing, and it is exact wherever real division would be. */
#ifndef BLATRS_PIVOT_H
#define BLATRS_PIVOT_H

#include "core/precision.h"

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

INLINE struct pivot pivot_of_parts(real re, real im)
{
    if (real_max(real_abs(re), real_abs(im)) < LEAST_PIVOT)
        return (struct pivot){1, 0, (real)NAN};
    if (real_abs(im) <= real_abs(re)) {
        const real ratio = im / re;
        return (struct pivot){1, -ratio, nan_if_infinite(re + im * ratio)};
    }
    const real ratio = re / im;
    return (struct pivot){ratio, -1, nan_if_infinite(im + re * ratio)};
}

INLINE struct pivot complex_pivot(const real *d, bool conjugate)
{
    return pivot_of_parts(d[0], conjugate ? -d[PARTS - 1] : d[PARTS - 1]);
}

INLINE void divide_entry(real *r, const real *d, bool conjugate)
{
    if (PARTS == 1) {
        r[0] /= nan_if_infinite(d[0]);
        return;
    }
    const struct pivot p = complex_pivot(d, conjugate);
    const real re = r[0], im = r[PARTS - 1];
    r[0] = (re * p.re - im * p.im) / p.divisor;
    r[PARTS - 1] = (im * p.re + re * p.im) / p.divisor;
}

#endif
