/* The LAPACK routines in libblatrs-lapack, for C and C++ callers who have no prototypes of their
 * own. Fortran's hidden string lengths are never read, so they may be passed or left out.
 * SPDX-License-Identifier: BSD-3-Clause */
#ifndef BLATRS_LAPACK_H
#define BLATRS_LAPACK_H

#include "blatrs.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One right-hand side. */
BLATRS_EXPORT void slatrs_(const char *uplo, const char *trans, const char *diag,
                           const char *normin, const int32_t *n, const float *a, const int32_t *lda,
                           float *x, float *scale, float *cnorm, int32_t *info);
BLATRS_EXPORT void dlatrs_(const char *uplo, const char *trans, const char *diag,
                           const char *normin, const int32_t *n, const double *a,
                           const int32_t *lda, double *x, double *scale, double *cnorm,
                           int32_t *info);
BLATRS_EXPORT void clatrs_(const char *uplo, const char *trans, const char *diag,
                           const char *normin, const int32_t *n, const blatrs_complex_float *a,
                           const int32_t *lda, blatrs_complex_float *x, float *scale, float *cnorm,
                           int32_t *info);
BLATRS_EXPORT void zlatrs_(const char *uplo, const char *trans, const char *diag,
                           const char *normin, const int32_t *n, const blatrs_complex_double *a,
                           const int32_t *lda, blatrs_complex_double *x, double *scale,
                           double *cnorm, int32_t *info);

BLATRS_EXPORT void slatrs_64_(const char *uplo, const char *trans, const char *diag,
                              const char *normin, const int64_t *n, const float *a,
                              const int64_t *lda, float *x, float *scale, float *cnorm,
                              int64_t *info);
BLATRS_EXPORT void dlatrs_64_(const char *uplo, const char *trans, const char *diag,
                              const char *normin, const int64_t *n, const double *a,
                              const int64_t *lda, double *x, double *scale, double *cnorm,
                              int64_t *info);
BLATRS_EXPORT void clatrs_64_(const char *uplo, const char *trans, const char *diag,
                              const char *normin, const int64_t *n, const blatrs_complex_float *a,
                              const int64_t *lda, blatrs_complex_float *x, float *scale,
                              float *cnorm, int64_t *info);
BLATRS_EXPORT void zlatrs_64_(const char *uplo, const char *trans, const char *diag,
                              const char *normin, const int64_t *n, const blatrs_complex_double *a,
                              const int64_t *lda, blatrs_complex_double *x, double *scale,
                              double *cnorm, int64_t *info);

/* Many right-hand sides. */
BLATRS_EXPORT void slatrs3_(const char *uplo, const char *trans, const char *diag,
                            const char *normin, const int32_t *n, const int32_t *nrhs,
                            const float *a, const int32_t *lda, float *x, const int32_t *ldx,
                            float *scale, float *cnorm, float *work, const int32_t *lwork,
                            int32_t *info);
BLATRS_EXPORT void dlatrs3_(const char *uplo, const char *trans, const char *diag,
                            const char *normin, const int32_t *n, const int32_t *nrhs,
                            const double *a, const int32_t *lda, double *x, const int32_t *ldx,
                            double *scale, double *cnorm, double *work, const int32_t *lwork,
                            int32_t *info);
BLATRS_EXPORT void clatrs3_(const char *uplo, const char *trans, const char *diag,
                            const char *normin, const int32_t *n, const int32_t *nrhs,
                            const blatrs_complex_float *a, const int32_t *lda,
                            blatrs_complex_float *x, const int32_t *ldx, float *scale, float *cnorm,
                            float *work, const int32_t *lwork, int32_t *info);
BLATRS_EXPORT void zlatrs3_(const char *uplo, const char *trans, const char *diag,
                            const char *normin, const int32_t *n, const int32_t *nrhs,
                            const blatrs_complex_double *a, const int32_t *lda,
                            blatrs_complex_double *x, const int32_t *ldx, double *scale,
                            double *cnorm, double *work, const int32_t *lwork, int32_t *info);

BLATRS_EXPORT void slatrs3_64_(const char *uplo, const char *trans, const char *diag,
                               const char *normin, const int64_t *n, const int64_t *nrhs,
                               const float *a, const int64_t *lda, float *x, const int64_t *ldx,
                               float *scale, float *cnorm, float *work, const int64_t *lwork,
                               int64_t *info);
BLATRS_EXPORT void dlatrs3_64_(const char *uplo, const char *trans, const char *diag,
                               const char *normin, const int64_t *n, const int64_t *nrhs,
                               const double *a, const int64_t *lda, double *x, const int64_t *ldx,
                               double *scale, double *cnorm, double *work, const int64_t *lwork,
                               int64_t *info);
BLATRS_EXPORT void clatrs3_64_(const char *uplo, const char *trans, const char *diag,
                               const char *normin, const int64_t *n, const int64_t *nrhs,
                               const blatrs_complex_float *a, const int64_t *lda,
                               blatrs_complex_float *x, const int64_t *ldx, float *scale,
                               float *cnorm, float *work, const int64_t *lwork, int64_t *info);
BLATRS_EXPORT void zlatrs3_64_(const char *uplo, const char *trans, const char *diag,
                               const char *normin, const int64_t *n, const int64_t *nrhs,
                               const blatrs_complex_double *a, const int64_t *lda,
                               blatrs_complex_double *x, const int64_t *ldx, double *scale,
                               double *cnorm, double *work, const int64_t *lwork, int64_t *info);

#ifdef __cplusplus
}
#endif

#endif
