/* What users solve: a few families of matrices, factored as LAPACK would, with the usual data. */
#ifndef TEST_FAMILIES_H
#define TEST_FAMILIES_H

#include "schur.h"
#include "trial.h"

enum family {
    LINE_STENCIL,  /* an implicit heat step, or a spline */
    PLANE_STENCIL, /* five points on a grid */
    EXPONENTIAL_COVARIANCE,
    GAUSSIAN_COVARIANCE, /* with a nugget */
    DEFINITE_FAMILIES,
    KKT_MATRIX = DEFINITE_FAMILIES,
    MARKOV_MATRIX, /* I - P, for a discounted walk with a drift */
    FAMILIES
};

enum data { SMOOTH_DATA, LOCALISED_DATA, UNIT_DATA, MISSING_DATA, KINDS_OF_DATA };

extern const char *const family_names[FAMILIES], *const data_names[KINDS_OF_DATA];

struct draw {
    enum family family;
    enum data data;
    int decades; /* the matrix is in units of 10^this */
    int64_t order, columns;
    uint64_t seed; /* for the variant, and the matrix's parameters */
};

/* A triangle is the U of an LU, or its transpose. `for_lapack` keeps to LAPACK's variants. */
struct trial family_trial(const struct precision *p, enum routine_kind routine, bool for_lapack,
                          const struct draw *d);
/* That U as a Schur form. Free `t` afterwards. */
struct schur family_form(const struct precision *p, const struct draw *d);

#endif
