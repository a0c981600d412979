/* Wide numbers: IEEE arithmetic with an unbounded exponent, in which NaN and infinity behave as
 * usual. `weight` and `split_exponent` have no branches or conversions, so that loops of them
 * vectorise. */
#ifndef BLATRS_WIDE_NUMBER_H
#define BLATRS_WIDE_NUMBER_H

#include "base/exponent.h"
#include "base/matrix.h"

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

/* The value of the result is zero, or not finite, or has a size in [2, 4). */
static inline struct wide_real wide_real_of(double value, double exponent)
{
    if (!(fabs(value) <= DBL_MAX))
        return (struct wide_real){value, (double)NO_MAGNITUDE};
    if (value == 0)
        return (struct wide_real){value, (double)MAGNITUDE_OF_ZERO};
    exponent += split_exponent(&value);
    return (struct wide_real){value, exponent};
}

static inline struct wide_real negated(struct wide_real a)
{
    return (struct wide_real){-a.value, a.exponent};
}

static inline struct wide_real absolute(struct wide_real a)
{
    return (struct wide_real){fabs(a.value), a.exponent};
}

static inline struct wide_real real_sum(struct wide_real a, struct wide_real b)
{
    const double top = double_max(a.exponent, b.exponent);
    if (top > (double)NO_MAGNITUDE / 2) /* an infinity has no weight */
        return wide_real_of(a.value + b.value, 0);
    return wide_real_of(a.value * weight(a.exponent - top) + b.value * weight(b.exponent - top),
                        top);
}

static inline struct wide_real real_product(struct wide_real a, struct wide_real b)
{
    return wide_real_of(a.value * b.value, a.exponent + b.exponent);
}

static inline struct wide_real real_quotient(struct wide_real a, struct wide_real b)
{
    return wide_real_of(a.value / b.value, a.exponent - b.exponent);
}

/* a + b c */
static inline struct wide_real plus_product(struct wide_real a, struct wide_real b,
                                            struct wide_real c)
{
    return real_sum(a, (struct wide_real){b.value * c.value, b.exponent + c.exponent});
}

/* Whether |a| < |b|. */
static inline bool is_smaller(struct wide_real a, struct wide_real b)
{
    return a.exponent != b.exponent ? a.exponent < b.exponent : fabs(a.value) < fabs(b.value);
}

/* The magnitude that the number has once it is rounded to the working precision. */
static inline int64_t wide_magnitude(struct wide_real a)
{
    return (int64_t)a.exponent + (a.value == 0 ? 0 : 1 + (real_abs((real)a.value) > 2));
}

/* A number in any precision. Each part has its own exponent, so that neither can hide the other. */
struct wide_complex {
    struct wide_real re, im;
};

static inline int64_t magnitude_of_entry(struct wide_complex a)
{
    return larger(wide_magnitude(a.re), wide_magnitude(a.im));
}

static inline struct wide_complex as_complex(struct wide_real re)
{
    return (struct wide_complex){re, wide_real_of(0, 0)};
}

/* `exponents` has one for each part, or is null for zeros. */
static inline struct wide_complex wide_entry(const real *entry, const double *exponents,
                                             bool conjugate)
{
    const struct wide_real im = wide_real_of(PARTS == 2 ? (double)entry[PARTS - 1] : 0,
                                             exponents ? exponents[PARTS - 1] : 0);
    return (struct wide_complex){wide_real_of((double)entry[0], exponents ? exponents[0] : 0),
                                 conjugate ? negated(im) : im};
}

static inline struct wide_complex wide_entry_of_t(const struct triangle *t, int64_t row,
                                                  int64_t column)
{
    return wide_entry(const_entry(t->entries, row, column), NULL, t->conjugate);
}

static inline void store_wide(real *entry, double *exponents, struct wide_complex w)
{
    entry[PARTS - 1] = (real)w.im.value;
    exponents[PARTS - 1] = w.im.exponent;
    entry[0] = (real)w.re.value;
    exponents[0] = w.re.exponent;
}

/* Makes a stored entry an ordinary one, times 2^k. No zero is left negative. */
static inline void narrow_entry(real *entry, const double *exponents, int64_t k)
{
    for (int part = 0; part < PARTS; part++) {
        const struct scaling scaling = scaling_by((int64_t)exponents[part] + k);
        entry[part] = entry[part] * scaling.first * scaling.second + 0;
    }
}

/* The same, from a wide number. */
static inline void store_narrowed(real *entry, struct wide_complex w, int64_t k)
{
    double exponents[PARTS];
    store_wide(entry, exponents, w);
    narrow_entry(entry, exponents, k);
}

static inline bool is_real(struct wide_complex a)
{
    return a.im.value == 0;
}

static inline bool is_wide_zero(struct wide_complex a)
{
    return a.re.value == 0 && a.im.value == 0;
}

static inline struct wide_complex wide_sum(struct wide_complex a, struct wide_complex b)
{
    return (struct wide_complex){real_sum(a.re, b.re), is_real(b) ? a.im : real_sum(a.im, b.im)};
}

static inline struct wide_complex wide_difference(struct wide_complex a, struct wide_complex b)
{
    return wide_sum(a, (struct wide_complex){negated(b.re), negated(b.im)});
}

static inline struct wide_complex wide_product(struct wide_complex a, struct wide_complex b)
{
    if (is_real(a) && is_real(b))
        return as_complex(real_product(a.re, b.re));
    return (struct wide_complex){plus_product(real_product(a.re, b.re), negated(a.im), b.im),
                                 plus_product(real_product(a.re, b.im), a.im, b.re)};
}

/* By Smith's method, as in base/pivot.h. */
static inline struct wide_complex wide_quotient(struct wide_complex a, struct wide_complex b)
{
    if (is_real(b) || (isinf(b.re.value) && isinf(b.im.value)))
        return (struct wide_complex){real_quotient(a.re, b.re),
                                     is_real(a) ? a.im : real_quotient(a.im, b.re)};
    if (is_smaller(b.re, b.im)) { /* both are multiplied by -i */
        a = (struct wide_complex){a.im, negated(a.re)};
        b = (struct wide_complex){b.im, negated(b.re)};
    }
    const struct wide_real ratio = real_quotient(b.im, b.re);
    const struct wide_real divisor = plus_product(b.re, b.im, ratio);
    return (struct wide_complex){real_quotient(plus_product(a.re, a.im, ratio), divisor),
                                 real_quotient(plus_product(a.im, negated(a.re), ratio), divisor)};
}

/* |re| + |im| */
static inline struct wide_real wide_size(struct wide_complex a)
{
    return is_real(a) ? absolute(a.re) : real_sum(absolute(a.re), absolute(a.im));
}

#endif
