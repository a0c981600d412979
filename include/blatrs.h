/* blatrs: triangular solves that never overflow. The manual starts at blatrs(3).
 * SPDX-License-Identifier: BSD-3-Clause */
#ifndef BLATRS_H
#define BLATRS_H

#include <stdint.h>

#define BLATRS_VERSION_MAJOR 1
#define BLATRS_VERSION_MINOR 5
#define BLATRS_VERSION_PATCH 0
#define BLATRS_VERSION_STRING "1.5.0"

/* Each language's own complex types. All of them store the real part, then the imaginary one. */
#if defined(__cplusplus)
extern "C++" {
#include <complex>
}
typedef std::complex<float> blatrs_complex_float;
typedef std::complex<double> blatrs_complex_double;
#elif defined(__STDC_NO_COMPLEX__)
typedef struct {
    float re, im;
} blatrs_complex_float;
typedef struct {
    double re, im;
} blatrs_complex_double;
#else
typedef float _Complex blatrs_complex_float;
typedef double _Complex blatrs_complex_double;
#endif

#if defined(__GNUC__)
#define BLATRS_EXPORT __attribute__((visibility("default")))
#else
#define BLATRS_EXPORT
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The values are those of CBLAS, so a cast converts its constants. */
typedef enum blatrs_layout { BLATRS_ROW_MAJOR = 101, BLATRS_COL_MAJOR = 102 } blatrs_layout;
typedef enum blatrs_trans {
    BLATRS_NO_TRANS = 111,
    BLATRS_TRANS = 112,
    BLATRS_CONJ_TRANS = 113
} blatrs_trans;
typedef enum blatrs_uplo { BLATRS_UPPER = 121, BLATRS_LOWER = 122 } blatrs_uplo;
typedef enum blatrs_diag { BLATRS_NON_UNIT = 131, BLATRS_UNIT = 132 } blatrs_diag;
typedef enum blatrs_side { BLATRS_LEFT = 141, BLATRS_RIGHT = 142 } blatrs_side;
typedef enum blatrs_norm { BLATRS_NORM_ONE = 171, BLATRS_NORM_INF = 175 } blatrs_norm;

/* Results. A result of -k says that argument k is illegal and that nothing was written. */
#define BLATRS_OK 0
#define BLATRS_SINGULAR 1   /* a zero on the diagonal: the solutions are null vectors */
#define BLATRS_NONFINITE 2  /* NaN or infinity in the input: spoilt solutions are NaN */
#define BLATRS_NO_MEMORY 3  /* no workspace: nothing was written */
#define BLATRS_MPI_FAILED 4 /* a call of MPI returned an error */

/* The exponent of a null vector. */
#define BLATRS_EXPONENT_SINGULAR INT64_MIN

/* Zero the whole struct, then set what you need: zero always means the default. Its size is
 * fixed, since later options take their room from `reserved`. */
typedef struct blatrs_options {
    int32_t threads;           /* at most this many; default: blatrs_get_num_threads() */
    int32_t estimator_columns; /* vectors that a condition estimator tries at once */
    int64_t reserved[7];       /* must be zero */
} blatrs_options;

/* Solves op(A) X = B diag(scale) (left) or X op(A) = diag(scale) B (right), and overwrites the
 * m by n matrix B with X. `scale` and `exponent` have an entry for each right-hand side, with
 * scale = 2^exponent. One of the two may be null, and so may `options`. */
BLATRS_EXPORT int blatrs_ssolve(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                                const float *a, int64_t lda, float *b, int64_t ldb, float *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dsolve(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                                const double *a, int64_t lda, double *b, int64_t ldb, double *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_csolve(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                                const blatrs_complex_float *a, int64_t lda, blatrs_complex_float *b,
                                int64_t ldb, float *scale, int64_t *exponent,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_zsolve(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                                const blatrs_complex_double *a, int64_t lda,
                                blatrs_complex_double *b, int64_t ldb, double *scale,
                                int64_t *exponent, const blatrs_options *options);

/* The same with op(A) - shift[j] I for right-hand side j. */
BLATRS_EXPORT int blatrs_ssolve_shifted(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                        blatrs_trans trans, int64_t m, int64_t n, const float *a,
                                        int64_t lda, const float *shift, float *b, int64_t ldb,
                                        float *scale, int64_t *exponent,
                                        const blatrs_options *options);
BLATRS_EXPORT int blatrs_dsolve_shifted(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                        blatrs_trans trans, int64_t m, int64_t n, const double *a,
                                        int64_t lda, const double *shift, double *b, int64_t ldb,
                                        double *scale, int64_t *exponent,
                                        const blatrs_options *options);
BLATRS_EXPORT int blatrs_csolve_shifted(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                        blatrs_trans trans, int64_t m, int64_t n,
                                        const blatrs_complex_float *a, int64_t lda,
                                        const blatrs_complex_float *shift, blatrs_complex_float *b,
                                        int64_t ldb, float *scale, int64_t *exponent,
                                        const blatrs_options *options);
BLATRS_EXPORT int blatrs_zsolve_shifted(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                        blatrs_trans trans, int64_t m, int64_t n,
                                        const blatrs_complex_double *a, int64_t lda,
                                        const blatrs_complex_double *shift,
                                        blatrs_complex_double *b, int64_t ldb, double *scale,
                                        int64_t *exponent, const blatrs_options *options);

/* The same from the left, for complex shifts and a real Schur form T as ?hseqr leaves it. */
BLATRS_EXPORT int blatrs_ssolve_schur(blatrs_layout layout, blatrs_trans trans, int64_t n,
                                      int64_t nrhs, const float *t, int64_t ldt,
                                      const blatrs_complex_float *shift, blatrs_complex_float *b,
                                      int64_t ldb, float *scale, int64_t *exponent,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_dsolve_schur(blatrs_layout layout, blatrs_trans trans, int64_t n,
                                      int64_t nrhs, const double *t, int64_t ldt,
                                      const blatrs_complex_double *shift, blatrs_complex_double *b,
                                      int64_t ldb, double *scale, int64_t *exponent,
                                      const blatrs_options *options);

/* Solves op(A) X = B diag(scale) for a triangle with kd diagonals beside the main one, in LAPACK's
 * band storage. */
BLATRS_EXPORT int blatrs_ssolve_banded(blatrs_uplo uplo, blatrs_trans trans, blatrs_diag diag,
                                       int64_t n, int64_t kd, int64_t nrhs, const float *ab,
                                       int64_t ldab, float *b, int64_t ldb, float *scale,
                                       int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dsolve_banded(blatrs_uplo uplo, blatrs_trans trans, blatrs_diag diag,
                                       int64_t n, int64_t kd, int64_t nrhs, const double *ab,
                                       int64_t ldab, double *b, int64_t ldb, double *scale,
                                       int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_csolve_banded(blatrs_uplo uplo, blatrs_trans trans, blatrs_diag diag,
                                       int64_t n, int64_t kd, int64_t nrhs,
                                       const blatrs_complex_float *ab, int64_t ldab,
                                       blatrs_complex_float *b, int64_t ldb, float *scale,
                                       int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zsolve_banded(blatrs_uplo uplo, blatrs_trans trans, blatrs_diag diag,
                                       int64_t n, int64_t kd, int64_t nrhs,
                                       const blatrs_complex_double *ab, int64_t ldab,
                                       blatrs_complex_double *b, int64_t ldb, double *scale,
                                       int64_t *exponent, const blatrs_options *options);

/* The same for a general A, from the factors and the one-based pivots that ?getrf leaves. */
BLATRS_EXPORT int blatrs_sgetrs(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                                const float *lu, int64_t lda, const int32_t *ipiv, float *b,
                                int64_t ldb, float *scale, int64_t *exponent,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_dgetrs(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                                const double *lu, int64_t lda, const int32_t *ipiv, double *b,
                                int64_t ldb, double *scale, int64_t *exponent,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_cgetrs(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                                const blatrs_complex_float *lu, int64_t lda, const int32_t *ipiv,
                                blatrs_complex_float *b, int64_t ldb, float *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zgetrs(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                                const blatrs_complex_double *lu, int64_t lda, const int32_t *ipiv,
                                blatrs_complex_double *b, int64_t ldb, double *scale,
                                int64_t *exponent, const blatrs_options *options);

/* The same from the Cholesky factor that ?potrf leaves. */
BLATRS_EXPORT int blatrs_spotrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const float *factor, int64_t lda, float *b, int64_t ldb,
                                float *scale, int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dpotrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const double *factor, int64_t lda, double *b, int64_t ldb,
                                double *scale, int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_cpotrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const blatrs_complex_float *factor, int64_t lda,
                                blatrs_complex_float *b, int64_t ldb, float *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zpotrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const blatrs_complex_double *factor, int64_t lda,
                                blatrs_complex_double *b, int64_t ldb, double *scale,
                                int64_t *exponent, const blatrs_options *options);

/* The same from the symmetric indefinite factors that ?sytrf leaves, or the Hermitian ones of
 * ?hetrf. */
BLATRS_EXPORT int blatrs_ssytrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const float *factors, int64_t lda, const int32_t *ipiv, float *b,
                                int64_t ldb, float *scale, int64_t *exponent,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_dsytrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const double *factors, int64_t lda, const int32_t *ipiv, double *b,
                                int64_t ldb, double *scale, int64_t *exponent,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_csytrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const blatrs_complex_float *factors, int64_t lda,
                                const int32_t *ipiv, blatrs_complex_float *b, int64_t ldb,
                                float *scale, int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zsytrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const blatrs_complex_double *factors, int64_t lda,
                                const int32_t *ipiv, blatrs_complex_double *b, int64_t ldb,
                                double *scale, int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_chetrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const blatrs_complex_float *factors, int64_t lda,
                                const int32_t *ipiv, blatrs_complex_float *b, int64_t ldb,
                                float *scale, int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zhetrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const blatrs_complex_double *factors, int64_t lda,
                                const int32_t *ipiv, blatrs_complex_double *b, int64_t ldb,
                                double *scale, int64_t *exponent, const blatrs_options *options);

/* The same from the band factors that ?gbtrf and ?pbtrf leave. */
BLATRS_EXPORT int blatrs_sgbtrs(blatrs_trans trans, int64_t n, int64_t kl, int64_t ku, int64_t nrhs,
                                const float *ab, int64_t ldab, const int32_t *ipiv, float *b,
                                int64_t ldb, float *scale, int64_t *exponent,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_dgbtrs(blatrs_trans trans, int64_t n, int64_t kl, int64_t ku, int64_t nrhs,
                                const double *ab, int64_t ldab, const int32_t *ipiv, double *b,
                                int64_t ldb, double *scale, int64_t *exponent,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_cgbtrs(blatrs_trans trans, int64_t n, int64_t kl, int64_t ku, int64_t nrhs,
                                const blatrs_complex_float *ab, int64_t ldab, const int32_t *ipiv,
                                blatrs_complex_float *b, int64_t ldb, float *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zgbtrs(blatrs_trans trans, int64_t n, int64_t kl, int64_t ku, int64_t nrhs,
                                const blatrs_complex_double *ab, int64_t ldab, const int32_t *ipiv,
                                blatrs_complex_double *b, int64_t ldb, double *scale,
                                int64_t *exponent, const blatrs_options *options);

BLATRS_EXPORT int blatrs_spbtrs(blatrs_uplo uplo, int64_t n, int64_t kd, int64_t nrhs,
                                const float *ab, int64_t ldab, float *b, int64_t ldb, float *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dpbtrs(blatrs_uplo uplo, int64_t n, int64_t kd, int64_t nrhs,
                                const double *ab, int64_t ldab, double *b, int64_t ldb,
                                double *scale, int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_cpbtrs(blatrs_uplo uplo, int64_t n, int64_t kd, int64_t nrhs,
                                const blatrs_complex_float *ab, int64_t ldab,
                                blatrs_complex_float *b, int64_t ldb, float *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zpbtrs(blatrs_uplo uplo, int64_t n, int64_t kd, int64_t nrhs,
                                const blatrs_complex_double *ab, int64_t ldab,
                                blatrs_complex_double *b, int64_t ldb, double *scale,
                                int64_t *exponent, const blatrs_options *options);

/* The same from the tridiagonal factors that ?gttrf and ?pttrf leave. `layout` is that of B. */
BLATRS_EXPORT int blatrs_sgttrs(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                                const float *dl, const float *d, const float *du, const float *du2,
                                const int32_t *ipiv, float *b, int64_t ldb, float *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dgttrs(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                                const double *dl, const double *d, const double *du,
                                const double *du2, const int32_t *ipiv, double *b, int64_t ldb,
                                double *scale, int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_cgttrs(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                                const blatrs_complex_float *dl, const blatrs_complex_float *d,
                                const blatrs_complex_float *du, const blatrs_complex_float *du2,
                                const int32_t *ipiv, blatrs_complex_float *b, int64_t ldb,
                                float *scale, int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zgttrs(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                                const blatrs_complex_double *dl, const blatrs_complex_double *d,
                                const blatrs_complex_double *du, const blatrs_complex_double *du2,
                                const int32_t *ipiv, blatrs_complex_double *b, int64_t ldb,
                                double *scale, int64_t *exponent, const blatrs_options *options);

BLATRS_EXPORT int blatrs_spttrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const float *d, const float *e, float *b, int64_t ldb, float *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dpttrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const double *d, const double *e, double *b, int64_t ldb,
                                double *scale, int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_cpttrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const float *d, const blatrs_complex_float *e,
                                blatrs_complex_float *b, int64_t ldb, float *scale,
                                int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zpttrs(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                                const double *d, const blatrs_complex_double *e,
                                blatrs_complex_double *b, int64_t ldb, double *scale,
                                int64_t *exponent, const blatrs_options *options);

/* Each of these solves `count` systems of one shape, which lie a stride of entries apart. The
 * stride of a matrix or of its pivots may be 0. `scale` and `exponent` have the entries of one
 * system after another, and `results` may be null. The result is the largest of any system's. */
BLATRS_EXPORT int blatrs_ssolve_batch(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                      blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                                      const float *a, int64_t lda, int64_t stride_a, float *b,
                                      int64_t ldb, int64_t stride_b, int64_t count, float *scale,
                                      int64_t *exponent, int *results,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_dsolve_batch(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                      blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                                      const double *a, int64_t lda, int64_t stride_a, double *b,
                                      int64_t ldb, int64_t stride_b, int64_t count, double *scale,
                                      int64_t *exponent, int *results,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_csolve_batch(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                      blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                                      const blatrs_complex_float *a, int64_t lda, int64_t stride_a,
                                      blatrs_complex_float *b, int64_t ldb, int64_t stride_b,
                                      int64_t count, float *scale, int64_t *exponent, int *results,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_zsolve_batch(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                                      blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                                      const blatrs_complex_double *a, int64_t lda, int64_t stride_a,
                                      blatrs_complex_double *b, int64_t ldb, int64_t stride_b,
                                      int64_t count, double *scale, int64_t *exponent, int *results,
                                      const blatrs_options *options);

BLATRS_EXPORT int blatrs_sgetrs_batch(blatrs_layout layout, blatrs_trans trans, int64_t n,
                                      int64_t nrhs, const float *lu, int64_t lda, int64_t stride_lu,
                                      const int32_t *ipiv, int64_t stride_ipiv, float *b,
                                      int64_t ldb, int64_t stride_b, int64_t count, float *scale,
                                      int64_t *exponent, int *results,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_dgetrs_batch(blatrs_layout layout, blatrs_trans trans, int64_t n,
                                      int64_t nrhs, const double *lu, int64_t lda,
                                      int64_t stride_lu, const int32_t *ipiv, int64_t stride_ipiv,
                                      double *b, int64_t ldb, int64_t stride_b, int64_t count,
                                      double *scale, int64_t *exponent, int *results,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_cgetrs_batch(blatrs_layout layout, blatrs_trans trans, int64_t n,
                                      int64_t nrhs, const blatrs_complex_float *lu, int64_t lda,
                                      int64_t stride_lu, const int32_t *ipiv, int64_t stride_ipiv,
                                      blatrs_complex_float *b, int64_t ldb, int64_t stride_b,
                                      int64_t count, float *scale, int64_t *exponent, int *results,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_zgetrs_batch(blatrs_layout layout, blatrs_trans trans, int64_t n,
                                      int64_t nrhs, const blatrs_complex_double *lu, int64_t lda,
                                      int64_t stride_lu, const int32_t *ipiv, int64_t stride_ipiv,
                                      blatrs_complex_double *b, int64_t ldb, int64_t stride_b,
                                      int64_t count, double *scale, int64_t *exponent, int *results,
                                      const blatrs_options *options);

BLATRS_EXPORT int blatrs_spotrs_batch(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                      int64_t nrhs, const float *factor, int64_t lda,
                                      int64_t stride_factor, float *b, int64_t ldb,
                                      int64_t stride_b, int64_t count, float *scale,
                                      int64_t *exponent, int *results,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_dpotrs_batch(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                      int64_t nrhs, const double *factor, int64_t lda,
                                      int64_t stride_factor, double *b, int64_t ldb,
                                      int64_t stride_b, int64_t count, double *scale,
                                      int64_t *exponent, int *results,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_cpotrs_batch(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                      int64_t nrhs, const blatrs_complex_float *factor, int64_t lda,
                                      int64_t stride_factor, blatrs_complex_float *b, int64_t ldb,
                                      int64_t stride_b, int64_t count, float *scale,
                                      int64_t *exponent, int *results,
                                      const blatrs_options *options);
BLATRS_EXPORT int blatrs_zpotrs_batch(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                      int64_t nrhs, const blatrs_complex_double *factor,
                                      int64_t lda, int64_t stride_factor, blatrs_complex_double *b,
                                      int64_t ldb, int64_t stride_b, int64_t count, double *scale,
                                      int64_t *exponent, int *results,
                                      const blatrs_options *options);

/* Overwrites C with the X of op(A) X + sign X op(B) = 2^exponent C, where A and B are Schur forms.
 * There is one scale and one exponent. */
BLATRS_EXPORT int blatrs_ssolve_sylvester(blatrs_layout layout, blatrs_trans transa,
                                          blatrs_trans transb, int sign, int64_t m, int64_t n,
                                          const float *a, int64_t lda, const float *b, int64_t ldb,
                                          float *c, int64_t ldc, float *scale, int64_t *exponent,
                                          const blatrs_options *options);
BLATRS_EXPORT int blatrs_dsolve_sylvester(blatrs_layout layout, blatrs_trans transa,
                                          blatrs_trans transb, int sign, int64_t m, int64_t n,
                                          const double *a, int64_t lda, const double *b,
                                          int64_t ldb, double *c, int64_t ldc, double *scale,
                                          int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_csolve_sylvester(blatrs_layout layout, blatrs_trans transa,
                                          blatrs_trans transb, int sign, int64_t m, int64_t n,
                                          const blatrs_complex_float *a, int64_t lda,
                                          const blatrs_complex_float *b, int64_t ldb,
                                          blatrs_complex_float *c, int64_t ldc, float *scale,
                                          int64_t *exponent, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zsolve_sylvester(blatrs_layout layout, blatrs_trans transa,
                                          blatrs_trans transb, int sign, int64_t m, int64_t n,
                                          const blatrs_complex_double *a, int64_t lda,
                                          const blatrs_complex_double *b, int64_t ldb,
                                          blatrs_complex_double *c, int64_t ldc, double *scale,
                                          int64_t *exponent, const blatrs_options *options);

/* Estimates 1 / (|A| |inv(A)|) from the factors that ?getrf leaves and from anorm = |A|. */
BLATRS_EXPORT int blatrs_sgecon(blatrs_layout layout, blatrs_norm norm, int64_t n, const float *lu,
                                int64_t lda, float anorm, float *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_dgecon(blatrs_layout layout, blatrs_norm norm, int64_t n, const double *lu,
                                int64_t lda, double anorm, double *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_cgecon(blatrs_layout layout, blatrs_norm norm, int64_t n,
                                const blatrs_complex_float *lu, int64_t lda, float anorm,
                                float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zgecon(blatrs_layout layout, blatrs_norm norm, int64_t n,
                                const blatrs_complex_double *lu, int64_t lda, double anorm,
                                double *rcond, const blatrs_options *options);

/* The same from the Cholesky factor that ?potrf leaves. Here the two norms are equal. */
BLATRS_EXPORT int blatrs_spocon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const float *factor, int64_t lda, float anorm, float *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_dpocon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const double *factor, int64_t lda, double anorm, double *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_cpocon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const blatrs_complex_float *factor, int64_t lda, float anorm,
                                float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zpocon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const blatrs_complex_double *factor, int64_t lda, double anorm,
                                double *rcond, const blatrs_options *options);

/* The same from the factors and pivots that ?sytrf or ?hetrf leaves. */
BLATRS_EXPORT int blatrs_ssycon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const float *factors, int64_t lda, const int32_t *ipiv, float anorm,
                                float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dsycon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const double *factors, int64_t lda, const int32_t *ipiv,
                                double anorm, double *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_csycon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const blatrs_complex_float *factors, int64_t lda,
                                const int32_t *ipiv, float anorm, float *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_zsycon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const blatrs_complex_double *factors, int64_t lda,
                                const int32_t *ipiv, double anorm, double *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_checon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const blatrs_complex_float *factors, int64_t lda,
                                const int32_t *ipiv, float anorm, float *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_zhecon(blatrs_layout layout, blatrs_uplo uplo, int64_t n,
                                const blatrs_complex_double *factors, int64_t lda,
                                const int32_t *ipiv, double anorm, double *rcond,
                                const blatrs_options *options);

/* The same for a triangular matrix. */
BLATRS_EXPORT int blatrs_strcon(blatrs_layout layout, blatrs_norm norm, blatrs_uplo uplo,
                                blatrs_diag diag, int64_t n, const float *a, int64_t lda,
                                float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dtrcon(blatrs_layout layout, blatrs_norm norm, blatrs_uplo uplo,
                                blatrs_diag diag, int64_t n, const double *a, int64_t lda,
                                double *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_ctrcon(blatrs_layout layout, blatrs_norm norm, blatrs_uplo uplo,
                                blatrs_diag diag, int64_t n, const blatrs_complex_float *a,
                                int64_t lda, float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_ztrcon(blatrs_layout layout, blatrs_norm norm, blatrs_uplo uplo,
                                blatrs_diag diag, int64_t n, const blatrs_complex_double *a,
                                int64_t lda, double *rcond, const blatrs_options *options);

/* The same three for band matrices: from ?gbtrf, from ?pbtrf, and triangular. */
BLATRS_EXPORT int blatrs_sgbcon(blatrs_norm norm, int64_t n, int64_t kl, int64_t ku,
                                const float *ab, int64_t ldab, const int32_t *ipiv, float anorm,
                                float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dgbcon(blatrs_norm norm, int64_t n, int64_t kl, int64_t ku,
                                const double *ab, int64_t ldab, const int32_t *ipiv, double anorm,
                                double *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_cgbcon(blatrs_norm norm, int64_t n, int64_t kl, int64_t ku,
                                const blatrs_complex_float *ab, int64_t ldab, const int32_t *ipiv,
                                float anorm, float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zgbcon(blatrs_norm norm, int64_t n, int64_t kl, int64_t ku,
                                const blatrs_complex_double *ab, int64_t ldab, const int32_t *ipiv,
                                double anorm, double *rcond, const blatrs_options *options);

BLATRS_EXPORT int blatrs_spbcon(blatrs_uplo uplo, int64_t n, int64_t kd, const float *ab,
                                int64_t ldab, float anorm, float *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_dpbcon(blatrs_uplo uplo, int64_t n, int64_t kd, const double *ab,
                                int64_t ldab, double anorm, double *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_cpbcon(blatrs_uplo uplo, int64_t n, int64_t kd,
                                const blatrs_complex_float *ab, int64_t ldab, float anorm,
                                float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zpbcon(blatrs_uplo uplo, int64_t n, int64_t kd,
                                const blatrs_complex_double *ab, int64_t ldab, double anorm,
                                double *rcond, const blatrs_options *options);

BLATRS_EXPORT int blatrs_stbcon(blatrs_norm norm, blatrs_uplo uplo, blatrs_diag diag, int64_t n,
                                int64_t kd, const float *ab, int64_t ldab, float *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_dtbcon(blatrs_norm norm, blatrs_uplo uplo, blatrs_diag diag, int64_t n,
                                int64_t kd, const double *ab, int64_t ldab, double *rcond,
                                const blatrs_options *options);
BLATRS_EXPORT int blatrs_ctbcon(blatrs_norm norm, blatrs_uplo uplo, blatrs_diag diag, int64_t n,
                                int64_t kd, const blatrs_complex_float *ab, int64_t ldab,
                                float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_ztbcon(blatrs_norm norm, blatrs_uplo uplo, blatrs_diag diag, int64_t n,
                                int64_t kd, const blatrs_complex_double *ab, int64_t ldab,
                                double *rcond, const blatrs_options *options);

/* The same from the tridiagonal factors that ?gttrf leaves. */
BLATRS_EXPORT int blatrs_sgtcon(blatrs_norm norm, int64_t n, const float *dl, const float *d,
                                const float *du, const float *du2, const int32_t *ipiv, float anorm,
                                float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_dgtcon(blatrs_norm norm, int64_t n, const double *dl, const double *d,
                                const double *du, const double *du2, const int32_t *ipiv,
                                double anorm, double *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_cgtcon(blatrs_norm norm, int64_t n, const blatrs_complex_float *dl,
                                const blatrs_complex_float *d, const blatrs_complex_float *du,
                                const blatrs_complex_float *du2, const int32_t *ipiv, float anorm,
                                float *rcond, const blatrs_options *options);
BLATRS_EXPORT int blatrs_zgtcon(blatrs_norm norm, int64_t n, const blatrs_complex_double *dl,
                                const blatrs_complex_double *d, const blatrs_complex_double *du,
                                const blatrs_complex_double *du2, const int32_t *ipiv, double anorm,
                                double *rcond, const blatrs_options *options);

/* The default for the whole process, drop-ins included. It outranks BLATRS_NUM_THREADS, and 0 or
 * less takes it back. The second gives the most that a call without options may take. */
BLATRS_EXPORT void blatrs_set_num_threads(int threads);
BLATRS_EXPORT int blatrs_get_num_threads(void);

/* These return static strings, never null. */
BLATRS_EXPORT const char *blatrs_version(void);
BLATRS_EXPORT const char *blatrs_kernel_name(void); /* as for BLATRS_KERNEL */
BLATRS_EXPORT const char *blatrs_strerror(int result);

#ifdef __cplusplus
}
#endif

#endif
