/* The true solution of L X + X M = C, where L and M^T are triangular but for blocks of order 2. */
#ifndef TEST_BARTELS_STEWART_H
#define TEST_BARTELS_STEWART_H

#include "number.h"

/* By rows. */
struct quasi_triangle {
    number *t;
    int64_t order;
    bool upper;
};

struct true_unknown {
    number x;
    long double error;   /* what substitution may make of it; not finite if anything goes */
    long double size;    /* of the terms of its equation */
    long double pivot;   /* the least of its block, under complete pivoting */
    long double largest; /* of the entries of L and M in a block of four unknowns; else 0 */
};

/* C and the result are by columns. Each operation of the substitution may be off by a roundoff, and
 * by `floor`. Free the result afterwards. */
struct true_unknown *solve_by_blocks(const struct precision *p, const struct quasi_triangle *l,
                                     const struct quasi_triangle *m_transposed, const number *c,
                                     long double floor);

#endif
