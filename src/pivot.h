/* Complex division as a multiplication and a real division (R. L. Smith, 1962):
 * r / d = r (re + i im) / divisor, where neither |re| nor |im| exceeds 1. Unlike the textbook
 * formula it squares nothing, and it is exact wherever real division would be. */
#ifndef BLATRS_PIVOT_H
#define BLATRS_PIVOT_H

#include "precision.h"

struct pivot {
    real re, im, divisor;
};

/* d is finite and not zero. If it is subnormal the divisor is NaN, and if it is near the largest
 * number the divisor may be infinite: either way the quotient shows it, as NaN or as zero. */
INLINE struct pivot complex_pivot(const real *d, bool conjugate)
{
    const real re = d[0], im = conjugate ? -d[PARTS - 1] : d[PARTS - 1];
    if (size_of(d) < REAL_MIN)
        return (struct pivot){1, 0, (real)NAN};
    if (real_abs(im) <= real_abs(re)) {
        const real ratio = im / re;
        return (struct pivot){1, -ratio, re + im * ratio};
    }
    const real ratio = re / im;
    return (struct pivot){ratio, -1, im + re * ratio};
}

INLINE void divide_entry(real *r, const real *d, bool conjugate)
{
    if (PARTS == 1) {
        r[0] /= d[0];
        return;
    }
    const struct pivot p = complex_pivot(d, conjugate);
    const real re = r[0], im = r[PARTS - 1];
    r[0] = (re * p.re - im * p.im) / p.divisor;
    r[PARTS - 1] = (im * p.re + re * p.im) / p.divisor;
}

#endif
