/* Plain substitution in the system's own precision, with gradual underflow, and a running bound on
 * its error that holds in whatever order it adds. Each part of a complex entry has its own. */
#ifndef TEST_SUBSTITUTION_H
#define TEST_SUBSTITUTION_H

#include "reference.h"

struct plain_entry {
    long double x[2];
    long double error[2]; /* infinite once anything on its way has overflowed */
};

void solve_plainly(const struct precision *p, const struct triangles *t, const number *b,
                   struct plain_entry *x);

#endif
