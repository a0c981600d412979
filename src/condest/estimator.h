/* The block 1-norm estimator of Higham and Tisseur (SIAM J. Matrix Anal. Appl. 21, 2000), for the
 * inverse of a product of triangular factors. */
#ifndef BLATRS_ESTIMATOR_H
#define BLATRS_ESTIMATOR_H

#include "api/arguments.h"

/* value * 2^exponent, where value is 0 or in (1/2, 1]. */
struct big_number {
    double value;
    int64_t exponent;
};

INLINE struct big_number big_number_of(double value, int64_t exponent)
{
    const int64_t k = magnitude(value);
    if (value == 0)
        return (struct big_number){0, k};
    /* In two halves, as 2^-k need not be representable. */
    const double half = double_of((uint64_t)(DOUBLE_BIAS - k / 2) << DOUBLE_FRACTION_BITS);
    const double rest = double_of((uint64_t)(DOUBLE_BIAS - (k - k / 2)) << DOUBLE_FRACTION_BITS);
    return (struct big_number){value * half * rest, exponent + k};
}

INLINE bool is_greater(struct big_number a, struct big_number b)
{
    return a.exponent != b.exponent ? a.exponent > b.exponent : a.value > b.value;
}

/* The squares must not overflow. Where they underflow, the entry must be too small to matter. */
INLINE double modulus(double re, double im)
{
    return PARTS == 1 ? fabs(re) : sqrt(re * re + im * im);
}

/* M is applied by solving with each factor in turn, and M^H likewise. */
struct inverse {
    int factors;
    struct triangle forward[2], adjoint[2];
};

/* A lower bound on the 1-norm of M, and usually the norm itself. Returns a BLATRS_ result. */
int TYPED(estimate_norm)(const struct inverse *m, const blatrs_options *options,
                         struct big_number *norm);

/* The columns that the estimator works on. Column j stands for 2^-exponent[j] times its entries. */
struct probes {
    real *x; /* order by count, by columns */
    int64_t order, count;
    int64_t *exponent;
    int64_t *gained; /* scratch for the solver's exponents */
    int threads;
};

/* Applies the solves to each column, and leaves its largest entry with a size in (1/2, 1]. */
int TYPED(apply_inverse)(struct probes *probes, const struct triangle *factors, int count);

/* The 1-norm of a finite T that is not zero. `sums` has room for a column. */
struct big_number TYPED(triangle_norm)(const struct triangle *t, double *sums);

#endif
