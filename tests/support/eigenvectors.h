/* Eigenvectors of a Schur form from a LAPACK, and the judge of their accuracy. */
#ifndef TEST_EIGENVECTORS_H
#define TEST_EIGENVECTORS_H

#include "lapack.h"
#include "schur.h"

/* All the vectors on one side, or the one for row `only`, from "trevc" or "trevc3". With HOWMNY = B
 * they are multiplied by the identity. They are NaN unless INFO is 0. Free them afterwards. */
void *vectors_by(lapack *library, const char *name, const struct schur *t, bool left, char howmny,
                 int64_t only);

/* The largest error in the vector for the block at k, which starts at `v`, over what substitution
 * may make beside its largest entry. 0 where anything goes, as for a repeated eigenvalue. */
long double eigenvector_error(const struct schur *t, bool left, int64_t k, const void *v);

/* Judges the drop-in's vectors, on one thread and on more, and that for row `only` by itself. */
bool passes_eigenvectors(const struct schur *t, bool left, char howmny, int64_t only);

#endif
