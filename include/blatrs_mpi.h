/* blatrs for matrices in ScaLAPACK's block-cyclic layout. See blatrs_pdsolve(3).
 * SPDX-License-Identifier: BSD-3-Clause */
#ifndef BLATRS_MPI_H
#define BLATRS_MPI_H

#include "blatrs.h"

#ifdef __cplusplus
extern "C" {
#endif

/* blatrs_?solve with the arguments of p?trsm. Every process of the descriptors' grid calls it, and
 * gets the same result and all of `scale` and `exponent`. */
BLATRS_EXPORT int blatrs_pssolve(blatrs_side side, blatrs_uplo uplo, blatrs_trans trans,
                                 blatrs_diag diag, int64_t m, int64_t n, const float *a, int64_t ia,
                                 int64_t ja, const int *desca, float *b, int64_t ib, int64_t jb,
                                 const int *descb, float *scale, int64_t *exponent,
                                 const blatrs_options *options);
BLATRS_EXPORT int blatrs_pdsolve(blatrs_side side, blatrs_uplo uplo, blatrs_trans trans,
                                 blatrs_diag diag, int64_t m, int64_t n, const double *a,
                                 int64_t ia, int64_t ja, const int *desca, double *b, int64_t ib,
                                 int64_t jb, const int *descb, double *scale, int64_t *exponent,
                                 const blatrs_options *options);
BLATRS_EXPORT int blatrs_pcsolve(blatrs_side side, blatrs_uplo uplo, blatrs_trans trans,
                                 blatrs_diag diag, int64_t m, int64_t n,
                                 const blatrs_complex_float *a, int64_t ia, int64_t ja,
                                 const int *desca, blatrs_complex_float *b, int64_t ib, int64_t jb,
                                 const int *descb, float *scale, int64_t *exponent,
                                 const blatrs_options *options);
BLATRS_EXPORT int blatrs_pzsolve(blatrs_side side, blatrs_uplo uplo, blatrs_trans trans,
                                 blatrs_diag diag, int64_t m, int64_t n,
                                 const blatrs_complex_double *a, int64_t ia, int64_t ja,
                                 const int *desca, blatrs_complex_double *b, int64_t ib, int64_t jb,
                                 const int *descb, double *scale, int64_t *exponent,
                                 const blatrs_options *options);

#ifdef __cplusplus
}
#endif

#endif
