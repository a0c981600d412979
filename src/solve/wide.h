/* Substitution with an exponent for every entry. Nothing in it can overflow or underflow, so it is
 * right for all finite input. The tile sweep is faster, and turns to it when in doubt. */
#ifndef BLATRS_SOLVE_WIDE_H
#define BLATRS_SOLVE_WIDE_H

#include "solve/solve.h"

/* Columns that share the cost of widening T. */
enum { WIDE_GROUP = 8 };

/* The magnitudes of a struct extremes, for the unscaled solution. */
struct magnitudes {
    int64_t largest_x, largest_r, smallest_r, smallest_nonzero;
};

struct wide_column {
    struct block x;   /* 2^exponent b on entry, and 2^exponent inv(T) b on return */
    int64_t exponent; /* on return, the fitting exponent */
    struct magnitudes seen;
};

/* T is regular, and `largest` bounds it off the diagonal. The columns are finite, and `exponents`
 * has room for all of them. */
void TYPED(wide_solve)(const struct triangle *t, real largest, struct wide_column *columns,
                       int64_t count, double *exponents);

/* Solves the listed columns of B in place, and reports their exponents. T is regular. A column
 * that is not finite is spoilt instead, and the result is then BLATRS_NONFINITE. */
int TYPED(solve_listed)(const struct problem *p, real largest, const int64_t *list, int64_t count,
                        double *exponents);

#endif
