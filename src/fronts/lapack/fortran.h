/* Each routine is compiled three ways: plain, with 64-bit integers and the suffix _64_, and with
 * 64-bit integers under the plain name. */
#ifndef BLATRS_FORTRAN_H
#define BLATRS_FORTRAN_H

#include "host/platform.h"

#ifdef VARIANT_ilp64
#define BLATRS_LAPACK_ILP64
#endif
#define BLATRS_LAPACK_EVERY_ROUTINE
#define BLATRS_LAPACK_PLAIN_SOLVES
#define BLATRS_LAPACK_INDEFINITE
#define BLATRS_LAPACK_TRIDIAGONAL

#include "blatrs_lapack.h"
#include "fronts/lapack/flags.h"
#include "solve/views.h"

#ifdef VARIANT_suffixed
typedef int64_t integer;
#define ROUTINE(name) JOIN(LETTER, name, _64_)
#else
typedef blatrs_lapack_int integer;
#define ROUTINE(name) JOIN(LETTER, name, _)
#endif

/* The wheels of NumPy and SciPy call each routine with the prefix scipy_. */
#ifdef VARIANT_ilp64
#define WITH_PREFIX(symbol)
#else
#define WITH_PREFIX(symbol) ALIAS(JOIN(scipy_, symbol, ), symbol)
#endif
#define ALSO_FOR_WHEELS(name) WITH_PREFIX(ROUTINE(name))

/* The drop-in must load with no LAPACK at all. */
OPTIONAL void xerbla_(const char *routine, const blatrs_lapack_int *position, size_t length);
OPTIONAL void xerbla_64_(const char *routine, const int64_t *position, size_t length);

/* Returns whether the host has a XERBLA. */
static inline bool tell_xerbla(const char *routine, int position)
{
#ifdef VARIANT_suffixed
    if (IF_LINKED(xerbla_64_)) {
        IF_LINKED(xerbla_64_)(routine, &(int64_t){position}, strlen(routine));
        return true;
    }
#endif
    if (!IF_LINKED(xerbla_))
        return false;
    IF_LINKED(xerbla_)(routine, &(blatrs_lapack_int){position}, strlen(routine));
    return true;
}

/* Sets INFO, tells the host of an illegal argument, and returns whether there is none. */
static inline bool accept(const char *routine, int illegal, integer *info)
{
    *info = -illegal;
    if (illegal)
        (void)tell_xerbla(routine, illegal);
    return !illegal;
}

/* By their bits, as the host may have traps on, or take subnormals for zero. */
INLINE bool are_zeros(const real *x, int count)
{
    real_bits bits[PARTS] = {0};
    memcpy(bits, x, (size_t)count * sizeof *x);
    return (real_bits)((bits[0] | bits[PARTS - 1]) << 1) == 0;
}

/* The second workspace of an estimator. */
#if PARTS == 1
typedef integer more_work;
#else
typedef real more_work;
#endif

#endif
