/* Calls of the BLAS's triangular solves. A program that uses these links libblatrs-blas. */
#ifndef TEST_BLAS_H
#define TEST_BLAS_H

#include "script.h"

/* Finds "trsm" and "trsv". */
lapack blas_drop_in;

/* By ?trsm_, or for one column and no alpha by ?trsv_. In a row-major system all is transposed. */
struct answer solve_by_fortran_blas(lapack *library, const struct system *s);

/* A triangle of any variant for the drop-in, mostly with an alpha. Half go through CBLAS. */
struct trial scripted_blas_trial(struct script *s, const struct precision *p, int64_t most_order,
                                 int64_t most_columns);

#endif
