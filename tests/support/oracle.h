/* Judges an answer by the promises, in long double with an unbounded exponent. */
#ifndef TEST_ORACLE_H
#define TEST_ORACLE_H

#include "product.h"

/* Checks the result, the padding of B and every column, and explains the first fault. */
bool keeps_promises(const struct system *s, const struct answer *answer);
bool product_keeps_promises(const struct system *first, const struct product *product,
                            const struct answer *answer);

/* The same for LAPACK's plain solves, which have no scale, and let NaN and infinity run their
 * course. */
bool has_ieee_values(const struct system *first, const struct product *product,
                     const struct answer *answer);

#endif
