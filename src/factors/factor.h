/* A factor: a lower triangle, and what its kind does beside substitution. */
#ifndef BLATRS_FACTOR_H
#define BLATRS_FACTOR_H

#include "base/matrix.h"

/* kinds.h has what each of them does in each tier. */
enum factor_kind {
    DENSE_TRIANGLE,
    BAND_TRIANGLE,
    BAND_LOWER, /* the L that ?gbtrf leaves, or its transpose */
    INDEFINITE, /* the L that ?sytrf or ?hetrf leaves, or its D L^T */
    TRIDIAGONAL /* its entries are in `diagonals`; the triangle has only its order and direction */
};

struct diagonals;

struct factor {
    struct triangle t;
    enum factor_kind kind;
    bool hermitian;         /* for INDEFINITE */
    struct integers pivots; /* for the last three kinds, as LAPACK leaves them */
    const struct diagonals *diagonals;
};

INLINE struct factor triangular_factor(struct triangle t)
{
    return (struct factor){
        t, t.band == DENSE ? DENSE_TRIANGLE : BAND_TRIANGLE, false, {NULL, 0}, NULL};
}

#endif
