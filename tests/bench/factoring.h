/* Factors that LAPACK computes, and their condition estimates. */
#ifndef BENCH_FACTORING_H
#define BENCH_FACTORING_H

#include "../support/matrix_market.h"
#include "turns.h"

struct lapack_factors {
    struct dense m;
    int *pivots; /* null for Cholesky, which is in the upper triangle */
    double norm; /* of the matrix that was factored */
};

/* LU if there are pivots, or else Cholesky in the triangle `uplo`. False if there is none. */
bool factor_in_place(const struct precision *p, int order, void *a, char uplo, int *pivots);
/* A copy in any precision. It must be freed either way. */
bool factor(const struct dense *m, const struct precision *p, bool cholesky,
            struct lapack_factors *f);
void free_factors(struct lapack_factors *f);

/* Real factors of a Gaussian matrix, shifted to be definite for Cholesky; of (-1, 4, -1); or of the
 * identity plus a little. */
enum model { GAUSSIAN, TRIDIAGONAL, EASY, MODELS };
struct lapack_factors model_factors(int order, bool cholesky, enum model model);

enum estimator { GECON, POCON, TRCON };

/* For blatrs, the drop-in and LAPACK, on two threads. ?trcon takes the upper triangle. */
struct estimates {
    struct ratio over_lapack[2];
    double rcond[3];
};

struct estimates race_estimators(const struct lapack_factors *f, enum estimator which);
/* From the explicit inverse, by OpenBLAS. */
double true_rcond(const struct lapack_factors *f, enum estimator which);

#endif
