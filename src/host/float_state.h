/* Every thread that computes does so between these two calls: rounding to nearest, with gradual
 * underflow and no traps, and with the flags that it raises forgotten. The arithmetic belongs in
 * a function that is not inlined, or the compiler may move it across them. */
#ifndef BLATRS_FLOAT_STATE_H
#define BLATRS_FLOAT_STATE_H

#include "base/common.h"

#if defined(__x86_64__) && defined(__SSE2_MATH__)

/* fegetenv also saves the x87 unit, which we never use, and takes as long as a small solve. */
#include <xmmintrin.h>

typedef unsigned int float_state;

INLINE float_state enter_default_float_state(void)
{
    const float_state host = _mm_getcsr();
    if ((host & ~(float_state)(_MM_EXCEPT_MASK - _MM_EXCEPT_UNDERFLOW)) != _MM_MASK_MASK)
        _mm_setcsr(_MM_MASK_MASK);
    return host;
}

INLINE void restore_float_state(const float_state *host)
{
    /* Writing is slow, and nearly every host has the inexact flag raised already. */
    if (_mm_getcsr() != *host)
        _mm_setcsr(*host);
}

/* Makes results that underflow zero, or stops that, and clears the flags. Subnormal operands keep
 * their values. */
INLINE void set_flushing(bool on)
{
    _mm_setcsr(on ? _MM_MASK_MASK | _MM_FLUSH_ZERO_ON : _MM_MASK_MASK);
}

enum {
    UNDERFLOW_FLAGS = _MM_EXCEPT_UNDERFLOW,
    RANGE_FLAGS = UNDERFLOW_FLAGS | _MM_EXCEPT_OVERFLOW
};
#define IS_RAISED(flags) (_mm_getcsr() & (flags))

#else

#include <fenv.h>

typedef fenv_t float_state;

INLINE float_state enter_default_float_state(void)
{
    float_state host;
    (void)fegetenv(&host);
    (void)fesetenv(FE_DFL_ENV);
    return host;
}

INLINE void restore_float_state(const float_state *host)
{
    (void)fesetenv(host);
}

#ifdef FE_UNDERFLOW
enum { UNDERFLOW_FLAGS = FE_UNDERFLOW, RANGE_FLAGS = FE_UNDERFLOW | FE_OVERFLOW };
#define IS_RAISED(flags) fetestexcept(flags)
#else
enum { UNDERFLOW_FLAGS = 0, RANGE_FLAGS = 0 };
#define IS_RAISED(flags) true
#endif

INLINE void set_flushing(bool on)
{
    (void)on;
    (void)feclearexcept(RANGE_FLAGS);
}

#endif

/* Whether any result has underflowed since the flags were cleared, or the default state entered. */
INLINE bool has_underflowed(void)
{
    return IS_RAISED(UNDERFLOW_FLAGS);
}

/* It leaves flushing off. */
INLINE void clear_underflow_flag(void)
{
    set_flushing(false);
}

#endif
