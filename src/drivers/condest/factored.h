/* A matrix as the factors that a caller holds, and its reciprocal condition number. */
#ifndef BLATRS_FACTORED_H
#define BLATRS_FACTORED_H

#include "base/integers.h"
#include "drivers/condest/estimator.h"
#include "solve/views.h"

struct factored {
    struct factors solves[2]; /* with A, and with A^H */
    bool infinity_norm;
};

INLINE const struct triangle *first_triangle(const struct factored *a)
{
    return &a->solves[0].factor[0].t;
}

/* P A = L U, and the permutation changes neither norm of the inverse. */
INLINE struct factored factored_lu(blatrs_layout layout, blatrs_norm norm, int64_t n,
                                   const scalar *lu, int64_t lda)
{
    return (struct factored){{views_of_lu(layout, BLATRS_NO_TRANS, n, lu, lda),
                              views_of_lu(layout, BLATRS_CONJ_TRANS, n, lu, lda)},
                             .infinity_norm = norm == BLATRS_NORM_INF};
}

INLINE struct factored factored_cholesky(const struct stored_triangle *factor)
{
    return (struct factored){{views_of_cholesky(factor), views_of_cholesky(factor)}};
}

INLINE struct factored factored_triangle(blatrs_norm norm, const struct stored_triangle *a)
{
    return (struct factored){
        {one_triangle(lower_view(a, false, false)), one_triangle(lower_view(a, true, true))},
        .infinity_norm = norm == BLATRS_NORM_INF};
}

INLINE struct factored factored_band_lu(blatrs_norm norm, int64_t n, int64_t kl, int64_t ku,
                                        const scalar *ab, int64_t ldab, struct integers pivots)
{
    return (struct factored){{views_of_band_lu(BLATRS_NO_TRANS, n, kl, ku, ab, ldab, pivots),
                              views_of_band_lu(BLATRS_CONJ_TRANS, n, kl, ku, ab, ldab, pivots)},
                             .infinity_norm = norm == BLATRS_NORM_INF};
}

INLINE struct factored factored_tridiagonal(blatrs_norm norm, const struct stored_diagonals *s)
{
    return (struct factored){{views_of_tridiagonal_lu(s, BLATRS_NO_TRANS),
                              views_of_tridiagonal_lu(s, BLATRS_CONJ_TRANS)},
                             .infinity_norm = norm == BLATRS_NORM_INF};
}

INLINE struct factored factored_indefinite(const struct stored_triangle *factors, bool hermitian,
                                           struct integers pivots)
{
    return (struct factored){{views_of_indefinite(factors, hermitian, false, pivots),
                              views_of_indefinite(factors, hermitian, true, pivots)}};
}

struct effort {
    struct search search;
    int (*solve)(const struct problem *p, const struct caller *caller);
    const struct caller *caller;
    real *spare_column; /* for a search with one probe, and for any if nothing can be allocated */
};

/* Without `anorm`, A is its one factor. It needs the default floating-point state, and returns a
 * BLATRS_ result. */
int TYPED(reciprocal_condition)(const struct factored *a, const real *anorm, real *rcond,
                                const struct effort *effort);

/* A comparison would trap on a signalling NaN, and miss a subnormal that the host flushes, so this
 * too needs the default state. */
bool TYPED(is_negative)(const real *x);

/* triangle_norm.c: the 1-norm of a finite T that is not zero. */
struct wide_real TYPED(triangle_norm)(const struct triangle *t, const struct caller *caller);

#endif
