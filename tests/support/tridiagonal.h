/* Tridiagonal factors, as band LU factors that are given to the tridiagonal routines. */
#ifndef TEST_TRIDIAGONAL_H
#define TEST_TRIDIAGONAL_H

#include "estimate.h"

/* Cuts band LU factors down to one diagonal below, and returns false for any others. With bit 0 of
 * `options` a solve that has no transpose becomes one with L D L^H, if `allows_ldl`. Bit 1 is for
 * the upper form of that, and bit 2 gives the native routines B by rows. */
bool make_tridiagonal(struct trial *t, bool allows_ldl, uint64_t options);

/* Natively if `library` is null. Both return the result, or INFO. */
int solve_tridiagonal(lapack *library, const struct system *s, const struct product *f, int threads,
                      const struct answer *answer);
int estimate_tridiagonal(lapack *library, const struct trial *t, const struct condition *c,
                         void *rcond, int threads);

#endif
