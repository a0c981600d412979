/* Turns one source into four: the build defines PRECISION_s, _d, _c or _z.
 *
 * Inside the library an entry is PARTS consecutive reals, and steps count reals. C's complex
 * arithmetic is never used, as its range and rounding vary with the compiler. */
#ifndef BLATRS_PRECISION_H
#define BLATRS_PRECISION_H

#include "base/common.h"

#include <float.h>
#include <math.h>

#if FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16 /* which only widens half precision */
#error "bits would depend on what the compiler keeps in registers; on x86, use -msse2 -mfpmath=sse"
#endif

#if defined(PRECISION_s)
#define LETTER s
#define PARTS 1
typedef float scalar;
#elif defined(PRECISION_d)
#define LETTER d
#define PARTS 1
typedef double scalar;
#elif defined(PRECISION_c)
#define LETTER c
#define PARTS 2
typedef blatrs_complex_float scalar;
#elif defined(PRECISION_z)
#define LETTER z
#define PARTS 2
typedef blatrs_complex_double scalar;
#else
#error "define one of PRECISION_s, PRECISION_d, PRECISION_c and PRECISION_z"
#endif

#if defined(PRECISION_s) || defined(PRECISION_c)
#define SINGLE 1
#define REAL_LETTER s
#define REAL_LIMIT(name) FLT_##name
#define REAL_MATH(name) name##f
typedef float real;
typedef uint32_t real_bits;
#else
#define SINGLE 0
#define REAL_LETTER d
#define REAL_LIMIT(name) DBL_##name
#define REAL_MATH(name) name
typedef double real;
typedef uint64_t real_bits;
#endif

/* TYPED(solve) is blatrs_dsolve. REAL_TYPED names what a complex precision borrows, and
 * DOUBLE_TYPED what a single one does. */
#define TYPED(name) JOIN(blatrs_, LETTER, name)
#define REAL_TYPED(name) JOIN(blatrs_, REAL_LETTER, name)
#if PARTS == 1
#define DOUBLE_TYPED(name) JOIN(blatrs_, d, name)
#else
#define DOUBLE_TYPED(name) JOIN(blatrs_, z, name)
#endif

/* Whether a sweep may flush what underflows, as many CPUs are very slow with subnormals. */
#if defined(__x86_64__)
#define FLUSHES 1
#else
#define FLUSHES 0
#endif

#define REAL_MAX REAL_LIMIT(MAX)
#define REAL_MIN REAL_LIMIT(MIN)

enum {
    DIGITS = REAL_LIMIT(MANT_DIG),
    MIN_EXPONENT = REAL_LIMIT(MIN_EXP) - 1,    /* the smallest normal number is 2^this */
    MAX_EXPONENT = REAL_LIMIT(MAX_EXP),        /* 2^this overflows */
    OMEGA_EXPONENT = 1 - MIN_EXPONENT - DIGITS /* no solution exceeds 2^970, or 2^103 */
};

INLINE real real_abs(real x)
{
    return REAL_MATH(fabs)(x);
}

INLINE real real_max(real a, real b)
{
    return a > b ? a : b;
}

INLINE real real_min(real a, real b)
{
    return a < b ? a : b;
}

/* The size of an entry is the larger of |re| and |im|. It can miss a NaN. */
INLINE real size_of(const real *entry)
{
    return real_max(real_abs(entry[0]), real_abs(entry[PARTS - 1]));
}

/* |re| + |im| */
INLINE real sum_of_parts(const real *entry)
{
    return PARTS == 1 ? real_abs(entry[0]) : real_abs(entry[0]) + real_abs(entry[PARTS - 1]);
}

INLINE bool is_zero(const real *entry)
{
    return entry[0] == 0 && entry[PARTS - 1] == 0;
}

INLINE bool is_finite(const real *entry)
{
    return real_abs(entry[0]) <= REAL_MAX && real_abs(entry[PARTS - 1]) <= REAL_MAX;
}

INLINE bool has_nan(const real *entry)
{
    return isnan(entry[0]) || isnan(entry[PARTS - 1]);
}

INLINE void copy_entry(real *to, const real *from)
{
    for (int part = 0; part < PARTS; part++)
        to[part] = from[part];
}

INLINE void swap_entries(real *one, real *other)
{
    real kept[PARTS];
    copy_entry(kept, one);
    copy_entry(one, other);
    copy_entry(other, kept);
}

/* r -= a x, or the same with the conjugate of a. */
INLINE void subtract_entry_product(real *r, const real *a, bool conjugate, const real *x)
{
    const real im = conjugate ? -a[PARTS - 1] : a[PARTS - 1];
    const real re_part = x[0], im_part = x[PARTS - 1];
    r[0] -= PARTS == 1 ? a[0] * re_part : a[0] * re_part - im * im_part;
    if (PARTS == 2)
        r[PARTS - 1] -= a[0] * im_part + im * re_part;
}

INLINE void set_entry(real *entry, real value)
{
    entry[PARTS - 1] = 0;
    entry[0] = value;
}

#endif
