/* A matrix as the factors that a caller holds, and its reciprocal condition number. */
#ifndef BLATRS_FACTORED_H
#define BLATRS_FACTORED_H

#include "condest/estimator.h"
#include "core/integers.h"
#include "solve/views.h"

/* The L that ?gbtrf leaves: for each column in turn an interchange, then an elimination. */
struct band_lower {
    struct triangle multipliers;
    int64_t band;
    struct integers pivots; /* null if there is no such factor */
};

struct factored {
    struct factor_views solves[2]; /* with A, and with A^H */
    int factors;
    struct band_lower lower; /* comes before them in a solve with A */
    bool infinity_norm;
};

struct factored TYPED(factored_lu)(blatrs_layout layout, blatrs_norm norm, int64_t n,
                                   const scalar *lu, int64_t lda);
struct factored TYPED(factored_cholesky)(const struct stored_triangle *factor);
struct factored TYPED(factored_triangle)(blatrs_norm norm, const struct stored_triangle *a);
struct factored TYPED(factored_band_lu)(blatrs_norm norm, int64_t n, int64_t kl, int64_t ku,
                                        const scalar *ab, int64_t ldab, struct integers pivots);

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

/* band_lower.c: whether each row is interchanged with one that its column's band reaches. */
bool TYPED(are_band_pivots)(struct integers pivots, int64_t order, int64_t band);

/* x = 2^e inv(L) x or 2^e inv(L)^H x, as a linear_map does it, adding e to its exponent. `largest`
 * bounds the multipliers. */
void TYPED(solve_band_lower)(const struct band_lower *l, real largest, bool adjoint,
                             const struct probes *probes);

/* triangle_norm.c: the 1-norm of a finite T that is not zero. */
struct big_number TYPED(triangle_norm)(const struct triangle *t);

#endif
