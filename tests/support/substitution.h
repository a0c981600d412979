/* Plain substitution in the system's own precision, with gradual underflow, and a running bound on
 * its error that holds in whatever order it adds. */
#ifndef TEST_SUBSTITUTION_H
#define TEST_SUBSTITUTION_H

#include "number.h"

struct plain_entry {
    number x;
    long double error; /* infinite once anything on its way has overflowed */
};

/* x[i] = (x[i] - the sum of row[j] x[j], from `first` on) / row[i], where x[j] is x[j * step]. */
void substitute_plainly(const struct precision *p, const number *row, const long double *moduli,
                        int64_t first, int64_t i, struct plain_entry *x, int64_t step);

#endif
