/* The factors that a condition estimator takes, and their true condition in long double. */
#ifndef TEST_FACTORS_H
#define TEST_FACTORS_H

#include "blatrs.h"
#include "number.h"

enum factorisation { LU, CHOLESKY, TRIANGULAR, FACTORISATIONS };

struct factors {
    const struct precision *p;
    enum factorisation kind;
    blatrs_layout layout;
    blatrs_norm norm; /* not for CHOLESKY */
    blatrs_uplo uplo; /* not for LU */
    blatrs_diag diag; /* only for TRIANGULAR */
    int64_t order, lda;
    void *a;
    double anorm[1]; /* a real of the precision; not for TRIANGULAR */
};

/* Counts through the layouts, norms, triangles and diagonals. */
enum { FACTOR_VARIANTS = 16 };

/* All entries start as NaN. Free `a` afterwards. */
struct factors new_factors(const struct precision *p, enum factorisation kind, int variant,
                           int64_t order, int64_t padding);
/* Does nothing for an entry that is not part of the factors. */
void set_factor_entry(const struct factors *f, int64_t i, int64_t j, number value);

/* Well-conditioned factors, whose product is scaled by about 2^level. */
void set_random_factors(const struct factors *f, int64_t level, uint64_t *random);

/* Calls the estimator, and does no arithmetic of its own. `rcond` is a real of the precision. */
int estimate_rcond(const struct factors *f, void *rcond, const blatrs_options *options);

/* The norms of the product of the factors, and of its explicit inverse. */
long double norm_of_product(const struct factors *f);
long double norm_of_inverse(const struct factors *f);

/* Gaussian elimination with partial pivoting, in place. It skips zeros, which makes a banded matrix
 * quick. `pivots` may be null. */
void eliminate(double complex *a, int64_t n, int32_t *pivots);

#endif
