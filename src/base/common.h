/* What every source file may use, whatever its precision. */
#ifndef BLATRS_COMMON_H
#define BLATRS_COMMON_H

#include "config.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "blatrs.h"

#define INLINE static inline __attribute__((always_inline))
#define NOINLINE __attribute__((noinline))

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define SANITIZES_ADDRESSES 1
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) && !defined(SANITIZES_ADDRESSES)
#define SANITIZES_ADDRESSES 1
#elif !defined(SANITIZES_ADDRESSES)
#define SANITIZES_ADDRESSES 0
#endif

/* After a long chain of checks a compiler takes the rest of a function for rarely run. */
#define HOT __attribute__((hot))

/* What every caller guarantees. It informs the analyser, and the sanitizer checks it. */
#define ASSUME(condition) ((condition) ? (void)0 : __builtin_unreachable())

/* Makes the compiler forget where a value came from. In an unrolled loop it would otherwise keep a
 * pointer for each step, and spill them all. */
#define FORGET_ORIGIN(variable) __asm__("" : "+r"(variable))

/* Requests to unroll or vectorise are hints, and a user can do nothing about a refused one. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

#define JOIN_TOKENS(a, b, c) a##b##c
#define JOIN(a, b, c) JOIN_TOKENS(a, b, c)

enum { CACHE_LINE = 64 };

INLINE int64_t smaller(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

INLINE int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

INLINE int64_t divide_up(int64_t count, int64_t unit)
{
    return (count + unit - 1) / unit;
}

INLINE int64_t round_up(int64_t count, int64_t unit)
{
    return divide_up(count, unit) * unit;
}

/* SplitMix64's finaliser (Steele, Lea and Flood, 2014): pseudo-random bits for any counter. */
INLINE uint64_t mixed_bits(uint64_t z)
{
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

#endif
