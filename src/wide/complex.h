/* Scalar arithmetic on wide numbers, for what the kernels do not take. */
#ifndef BLATRS_WIDE_COMPLEX_H
#define BLATRS_WIDE_COMPLEX_H

#include "core/wide_number.h"

/* A complex number in any precision. Its size is in [2, 4), unless it is zero. */
struct wide_complex {
    double re, im, exponent;
};

static inline struct wide_complex wide_complex_of(double re, double im, double exponent)
{
    const double split = split_exponent(&re, &im);
    return (struct wide_complex){re, im, double_max(exponent + split, (double)MAGNITUDE_OF_ZERO)};
}

static inline struct wide_complex wide_entry(const real *entry, double exponent, bool conjugate)
{
    const double im = PARTS == 2 ? (double)entry[PARTS - 1] : 0;
    return wide_complex_of((double)entry[0], conjugate ? -im : im, exponent);
}

/* Returns the exponent that goes with it. */
static inline double store_wide(real *entry, struct wide_complex w)
{
    entry[PARTS - 1] = (real)w.im;
    entry[0] = (real)w.re;
    return w.exponent;
}

static inline struct wide_complex wide_sum(struct wide_complex a, struct wide_complex b)
{
    const double top = double_max(a.exponent, b.exponent);
    const double of_a = weight(a.exponent - top), of_b = weight(b.exponent - top);
    return wide_complex_of(a.re * of_a + b.re * of_b, a.im * of_a + b.im * of_b, top);
}

static inline struct wide_complex wide_difference(struct wide_complex a, struct wide_complex b)
{
    return wide_sum(a, (struct wide_complex){-b.re, -b.im, b.exponent});
}

static inline struct wide_complex wide_product(struct wide_complex a, struct wide_complex b)
{
    return wide_complex_of(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re,
                           a.exponent + b.exponent);
}

static inline struct wide_complex wide_quotient(struct wide_complex a, struct wide_complex b)
{
    if (b.im == 0)
        return wide_complex_of(a.re / b.re, a.im / b.re, a.exponent - b.exponent);
    const double square = b.re * b.re + b.im * b.im;
    return wide_complex_of((a.re * b.re + a.im * b.im) / square,
                           (a.im * b.re - a.re * b.im) / square, a.exponent - b.exponent);
}

/* In |re| + |im|. */
static inline bool is_less(struct wide_complex a, struct wide_complex b)
{
    const double top = double_max(a.exponent, b.exponent);
    return (fabs(a.re) + fabs(a.im)) * weight(a.exponent - top) <
           (fabs(b.re) + fabs(b.im)) * weight(b.exponent - top);
}

#endif
