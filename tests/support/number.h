/* The four precisions as data, so that one test serves them all. Values travel as long double. */
#ifndef TEST_NUMBER_H
#define TEST_NUMBER_H

#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef long double complex number;

struct precision {
    char letter;
    bool is_complex, is_single;
    int64_t real_size, size; /* bytes */
    int digits;
    int lowest, highest;  /* the smallest subnormal is 2^lowest, and 2^highest overflows */
    int omega;            /* the exponent of Omega */
    long double roundoff; /* 2^-digits */
    long double largest, smallest;
};

enum { PRECISIONS = 4 };
extern const struct precision precisions[PRECISIONS];
#define EACH_PRECISION(p) \
    for (const struct precision *(p) = precisions; (p) < precisions + PRECISIONS; (p)++)

const struct precision *precision_named(char letter);

/* Takes some entries into a running hash, by which two builds are compared. All NaNs are alike. */
void digest(const struct precision *p, const void *array, int64_t count);
uint64_t digest_so_far(void);

/* Calls prefix##s##suffix, or its twin in p's precision. Arrays are passed as void pointers. */
#define IN_PRECISION(p, prefix, suffix, ...)               \
    ((p)->letter == 's'   ? prefix##s##suffix(__VA_ARGS__) \
     : (p)->letter == 'd' ? prefix##d##suffix(__VA_ARGS__) \
     : (p)->letter == 'c' ? prefix##c##suffix(__VA_ARGS__) \
                          : prefix##z##suffix(__VA_ARGS__))

static inline number make_number(long double re, long double im)
{
    const union {
        long double part[2];
        number whole;
    } both = {{re, im}};
    return both.whole;
}

static inline long double get_real(const struct precision *p, const void *array, int64_t i)
{
    return p->is_single ? (long double)((const float *)array)[i]
                        : (long double)((const double *)array)[i];
}

static inline void put_real(const struct precision *p, void *array, int64_t i, long double value)
{
    if (p->is_single)
        ((float *)array)[i] = (float)value;
    else
        ((double *)array)[i] = (double)value;
}

static inline number get(const struct precision *p, const void *array, int64_t i)
{
    if (!p->is_complex)
        return get_real(p, array, i);
    return make_number(get_real(p, array, 2 * i), get_real(p, array, 2 * i + 1));
}

/* A real precision drops the imaginary part. */
static inline void put(const struct precision *p, void *array, int64_t i, number value)
{
    put_real(p, array, p->is_complex ? 2 * i : i, creall(value));
    if (p->is_complex)
        put_real(p, array, 2 * i + 1, cimagl(value));
}

/* Without the slow care for infinities that C's operator takes. */
static inline number times(number a, number b)
{
    return make_number(creall(a) * creall(b) - cimagl(a) * cimagl(b),
                       creall(a) * cimagl(b) + cimagl(a) * creall(b));
}

static inline long double modulus(number z)
{
    return cimagl(z) == 0 ? fabsl(creall(z)) : sqrtl(creall(z) * creall(z) + cimagl(z) * cimagl(z));
}

static inline long double size_of(number z)
{
    const long double re = fabsl(creall(z)), im = fabsl(cimagl(z));
    return re > im ? re : im;
}

static inline bool is_finite(number z)
{
    return isfinite(creall(z)) && isfinite(cimagl(z));
}

/* x 2^k for any k. */
static inline long double scaled(long double x, int64_t k)
{
    const int64_t limit = 40000;
    return k == 0 ? x : ldexpl(x, (int)(k < -limit ? -limit : k > limit ? limit : k));
}

static inline number scaled_number(number z, int64_t k)
{
    return make_number(scaled(creall(z), k), scaled(cimagl(z), k));
}

#endif
