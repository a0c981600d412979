/* The LAPACK routines in libblatrs-lapack, for C and C++ callers who have no prototypes of their
 * own. Fortran's hidden string lengths are never read, so they may be passed or left out.
 *
 * This declares ?latrs_ and ?latrs3_. Programs often declare the other routines themselves, so
 * those need BLATRS_LAPACK_EVERY_ROUTINE to be defined first, or for ?getrs_, ?trsyl_ and their
 * like BLATRS_LAPACK_PLAIN_SOLVES, for ?sytrs_, ?sycon_ and theirs BLATRS_LAPACK_INDEFINITE, or for
 * ?gttrs_, ?pttrs_ and ?gtcon_ BLATRS_LAPACK_TRIDIAGONAL.
 * BLATRS_LAPACK_ILP64 is for libblatrs-lapack64, whose pkg-config flags define it.
 * SPDX-License-Identifier: BSD-3-Clause */
#ifndef BLATRS_LAPACK_H
#define BLATRS_LAPACK_H

#include "blatrs.h"

#ifdef __cplusplus
extern "C" {
#endif

#ifdef BLATRS_LAPACK_ILP64
typedef int64_t blatrs_lapack_int;
#else
typedef int32_t blatrs_lapack_int;
#endif

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types */

/* p is the precision's letter, S its type, R its real type, and N the type of an integer. */
#define BLATRS_DECLARE_LATRS(p, S, R, N, suffix)                                                  \
    BLATRS_EXPORT void p##latrs##suffix(const char *uplo, const char *trans, const char *diag,    \
                                        const char *normin, const N *n, const S *a, const N *lda, \
                                        S *x, R *scale, R *cnorm, N *info);                       \
    BLATRS_EXPORT void p##latrs3##suffix(const char *uplo, const char *trans, const char *diag,   \
                                         const char *normin, const N *n, const N *nrhs,           \
                                         const S *a, const N *lda, S *x, const N *ldx, R *scale,  \
                                         R *cnorm, R *work, const N *lwork, N *info);

/* W is the type of the second workspace: IWORK for real matrices, and RWORK for complex ones. */
#define BLATRS_DECLARE_LATBS_AND_ESTIMATORS(p, S, R, N, W, suffix)                                 \
    BLATRS_EXPORT void p##latbs##suffix(const char *uplo, const char *trans, const char *diag,     \
                                        const char *normin, const N *n, const N *kd, const S *ab,  \
                                        const N *ldab, S *x, R *scale, R *cnorm, N *info);         \
    BLATRS_EXPORT void p##gecon##suffix(const char *norm, const N *n, const S *a, const N *lda,    \
                                        const R *anorm, R *rcond, S *work, W *more_work, N *info); \
    BLATRS_EXPORT void p##pocon##suffix(const char *uplo, const N *n, const S *a, const N *lda,    \
                                        const R *anorm, R *rcond, S *work, W *more_work, N *info); \
    BLATRS_EXPORT void p##trcon##suffix(const char *norm, const char *uplo, const char *diag,      \
                                        const N *n, const S *a, const N *lda, R *rcond, S *work,   \
                                        W *more_work, N *info);                                    \
    BLATRS_EXPORT void p##gbcon##suffix(const char *norm, const N *n, const N *kl, const N *ku,    \
                                        const S *ab, const N *ldab, const N *ipiv, const R *anorm, \
                                        R *rcond, S *work, W *more_work, N *info);                 \
    BLATRS_EXPORT void p##pbcon##suffix(const char *uplo, const N *n, const N *kd, const S *ab,    \
                                        const N *ldab, const R *anorm, R *rcond, S *work,          \
                                        W *more_work, N *info);                                    \
    BLATRS_EXPORT void p##tbcon##suffix(const char *norm, const char *uplo, const char *diag,      \
                                        const N *n, const N *kd, const S *ab, const N *ldab,       \
                                        R *rcond, S *work, W *more_work, N *info);

#define BLATRS_DECLARE_REAL(p, R, N, suffix)                                                     \
    BLATRS_DECLARE_LATBS_AND_ESTIMATORS(p, R, R, N, N, suffix)                                   \
    BLATRS_EXPORT void p##trevc##suffix(                                                         \
        const char *side, const char *howmny, N *select, const N *n, const R *t, const N *ldt,   \
        R *vl, const N *ldvl, R *vr, const N *ldvr, const N *mm, N *m, R *work, N *info);        \
    BLATRS_EXPORT void p##trevc3##suffix(const char *side, const char *howmny, N *select,        \
                                         const N *n, const R *t, const N *ldt, R *vl,            \
                                         const N *ldvl, R *vr, const N *ldvr, const N *mm, N *m, \
                                         R *work, const N *lwork, N *info);

#define BLATRS_DECLARE_COMPLEX(p, S, R, N, suffix)                                              \
    BLATRS_DECLARE_LATBS_AND_ESTIMATORS(p, S, R, N, R, suffix)                                  \
    BLATRS_EXPORT void p##trevc##suffix(const char *side, const char *howmny, const N *select,  \
                                        const N *n, const S *t, const N *ldt, S *vl,            \
                                        const N *ldvl, S *vr, const N *ldvr, const N *mm, N *m, \
                                        S *work, R *rwork, N *info);                            \
    BLATRS_EXPORT void p##trevc3##suffix(                                                       \
        const char *side, const char *howmny, const N *select, const N *n, const S *t,          \
        const N *ldt, S *vl, const N *ldvl, S *vr, const N *ldvr, const N *mm, N *m, S *work,   \
        const N *lwork, R *rwork, const N *lrwork, N *info);

#define BLATRS_DECLARE_SOLVES(p, S, N, suffix)                                                     \
    BLATRS_EXPORT void p##trtrs##suffix(const char *uplo, const char *trans, const char *diag,     \
                                        const N *n, const N *nrhs, const S *a, const N *lda, S *b, \
                                        const N *ldb, N *info);                                    \
    BLATRS_EXPORT void p##getrs##suffix(const char *trans, const N *n, const N *nrhs, const S *a,  \
                                        const N *lda, const N *ipiv, S *b, const N *ldb, N *info); \
    BLATRS_EXPORT void p##potrs##suffix(const char *uplo, const N *n, const N *nrhs, const S *a,   \
                                        const N *lda, S *b, const N *ldb, N *info);                \
    BLATRS_EXPORT void p##tbtrs##suffix(const char *uplo, const char *trans, const char *diag,     \
                                        const N *n, const N *kd, const N *nrhs, const S *ab,       \
                                        const N *ldab, S *b, const N *ldb, N *info);               \
    BLATRS_EXPORT void p##gbtrs##suffix(const char *trans, const N *n, const N *kl, const N *ku,   \
                                        const N *nrhs, const S *ab, const N *ldab, const N *ipiv,  \
                                        S *b, const N *ldb, N *info);                              \
    BLATRS_EXPORT void p##pbtrs##suffix(const char *uplo, const N *n, const N *kd, const N *nrhs,  \
                                        const S *ab, const N *ldab, S *b, const N *ldb, N *info);

#define BLATRS_EQUATION(S, R, N)                                                             \
    const char *trana, const char *tranb, const N *isgn, const N *m, const N *n, const S *a, \
        const N *lda, const S *b, const N *ldb, S *c, const N *ldc, R *scale

#define BLATRS_DECLARE_REAL_TRSYL(p, R, N, suffix)                                            \
    BLATRS_EXPORT void p##trsyl##suffix(BLATRS_EQUATION(R, R, N), N *info);                   \
    BLATRS_EXPORT void p##trsyl3##suffix(BLATRS_EQUATION(R, R, N), N *iwork, const N *liwork, \
                                         R *swork, const N *ldswork, N *info);

#define BLATRS_DECLARE_COMPLEX_TRSYL(p, S, R, N, suffix)                                       \
    BLATRS_EXPORT void p##trsyl##suffix(BLATRS_EQUATION(S, R, N), N *info);                    \
    BLATRS_EXPORT void p##trsyl3##suffix(BLATRS_EQUATION(S, R, N), R *swork, const N *ldswork, \
                                         N *info);

/* The name starts with `stem`, such as dsy or zhe. */
#define BLATRS_DECLARE_SYTRS(stem, S, N, suffix)                                                   \
    BLATRS_EXPORT void stem##trs##suffix(const char *uplo, const N *n, const N *nrhs, const S *a,  \
                                         const N *lda, const N *ipiv, S *b, const N *ldb,          \
                                         N *info);                                                 \
    BLATRS_EXPORT void stem##trs2##suffix(const char *uplo, const N *n, const N *nrhs, const S *a, \
                                          const N *lda, const N *ipiv, S *b, const N *ldb,         \
                                          S *work, N *info);

#define BLATRS_DECLARE_REAL_INDEFINITE(stem, R, N, suffix)                                       \
    BLATRS_DECLARE_SYTRS(stem, R, N, suffix)                                                     \
    BLATRS_EXPORT void stem##con##suffix(const char *uplo, const N *n, const R *a, const N *lda, \
                                         const N *ipiv, const R *anorm, R *rcond, R *work,       \
                                         N *iwork, N *info);

#define BLATRS_DECLARE_COMPLEX_INDEFINITE(stem, S, R, N, suffix)                                 \
    BLATRS_DECLARE_SYTRS(stem, S, N, suffix)                                                     \
    BLATRS_EXPORT void stem##con##suffix(const char *uplo, const N *n, const S *a, const N *lda, \
                                         const N *ipiv, const R *anorm, R *rcond, S *work,       \
                                         N *info);

#define BLATRS_DIAGONALS(S, N) const S *dl, const S *d, const S *du, const S *du2, const N *ipiv
#define BLATRS_DECLARE_GTTRS(p, S, N, suffix)                                         \
    BLATRS_EXPORT void p##gttrs##suffix(const char *trans, const N *n, const N *nrhs, \
                                        BLATRS_DIAGONALS(S, N), S *b, const N *ldb, N *info);

#define BLATRS_DECLARE_REAL_TRIDIAGONAL(p, R, N, suffix)                                         \
    BLATRS_DECLARE_GTTRS(p, R, N, suffix)                                                        \
    BLATRS_EXPORT void p##pttrs##suffix(const N *n, const N *nrhs, const R *d, const R *e, R *b, \
                                        const N *ldb, N *info);                                  \
    BLATRS_EXPORT void p##gtcon##suffix(const char *norm, const N *n, BLATRS_DIAGONALS(R, N),    \
                                        const R *anorm, R *rcond, R *work, N *iwork, N *info);

#define BLATRS_DECLARE_COMPLEX_TRIDIAGONAL(p, S, R, N, suffix)                                   \
    BLATRS_DECLARE_GTTRS(p, S, N, suffix)                                                        \
    BLATRS_EXPORT void p##pttrs##suffix(const char *uplo, const N *n, const N *nrhs, const R *d, \
                                        const S *e, S *b, const N *ldb, N *info);                \
    BLATRS_EXPORT void p##gtcon##suffix(const char *norm, const N *n, BLATRS_DIAGONALS(S, N),    \
                                        const R *anorm, R *rcond, S *work, N *info);

/* NOLINTEND(bugprone-macro-parentheses) */

BLATRS_DECLARE_LATRS(s, float, float, blatrs_lapack_int, _)
BLATRS_DECLARE_LATRS(d, double, double, blatrs_lapack_int, _)
BLATRS_DECLARE_LATRS(c, blatrs_complex_float, float, blatrs_lapack_int, _)
BLATRS_DECLARE_LATRS(z, blatrs_complex_double, double, blatrs_lapack_int, _)
BLATRS_DECLARE_LATRS(s, float, float, int64_t, _64_)
BLATRS_DECLARE_LATRS(d, double, double, int64_t, _64_)
BLATRS_DECLARE_LATRS(c, blatrs_complex_float, float, int64_t, _64_)
BLATRS_DECLARE_LATRS(z, blatrs_complex_double, double, int64_t, _64_)

#ifdef BLATRS_LAPACK_EVERY_ROUTINE
BLATRS_DECLARE_REAL(s, float, blatrs_lapack_int, _)
BLATRS_DECLARE_REAL(d, double, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX(c, blatrs_complex_float, float, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX(z, blatrs_complex_double, double, blatrs_lapack_int, _)
BLATRS_DECLARE_REAL(s, float, int64_t, _64_)
BLATRS_DECLARE_REAL(d, double, int64_t, _64_)
BLATRS_DECLARE_COMPLEX(c, blatrs_complex_float, float, int64_t, _64_)
BLATRS_DECLARE_COMPLEX(z, blatrs_complex_double, double, int64_t, _64_)
#endif

#ifdef BLATRS_LAPACK_PLAIN_SOLVES
BLATRS_DECLARE_SOLVES(s, float, blatrs_lapack_int, _)
BLATRS_DECLARE_SOLVES(d, double, blatrs_lapack_int, _)
BLATRS_DECLARE_SOLVES(c, blatrs_complex_float, blatrs_lapack_int, _)
BLATRS_DECLARE_SOLVES(z, blatrs_complex_double, blatrs_lapack_int, _)
BLATRS_DECLARE_SOLVES(s, float, int64_t, _64_)
BLATRS_DECLARE_SOLVES(d, double, int64_t, _64_)
BLATRS_DECLARE_SOLVES(c, blatrs_complex_float, int64_t, _64_)
BLATRS_DECLARE_SOLVES(z, blatrs_complex_double, int64_t, _64_)
BLATRS_DECLARE_REAL_TRSYL(s, float, blatrs_lapack_int, _)
BLATRS_DECLARE_REAL_TRSYL(d, double, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX_TRSYL(c, blatrs_complex_float, float, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX_TRSYL(z, blatrs_complex_double, double, blatrs_lapack_int, _)
BLATRS_DECLARE_REAL_TRSYL(s, float, int64_t, _64_)
BLATRS_DECLARE_REAL_TRSYL(d, double, int64_t, _64_)
BLATRS_DECLARE_COMPLEX_TRSYL(c, blatrs_complex_float, float, int64_t, _64_)
BLATRS_DECLARE_COMPLEX_TRSYL(z, blatrs_complex_double, double, int64_t, _64_)
#endif

#ifdef BLATRS_LAPACK_INDEFINITE
BLATRS_DECLARE_REAL_INDEFINITE(ssy, float, blatrs_lapack_int, _)
BLATRS_DECLARE_REAL_INDEFINITE(dsy, double, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX_INDEFINITE(csy, blatrs_complex_float, float, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX_INDEFINITE(zsy, blatrs_complex_double, double, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX_INDEFINITE(che, blatrs_complex_float, float, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX_INDEFINITE(zhe, blatrs_complex_double, double, blatrs_lapack_int, _)
BLATRS_DECLARE_REAL_INDEFINITE(ssy, float, int64_t, _64_)
BLATRS_DECLARE_REAL_INDEFINITE(dsy, double, int64_t, _64_)
BLATRS_DECLARE_COMPLEX_INDEFINITE(csy, blatrs_complex_float, float, int64_t, _64_)
BLATRS_DECLARE_COMPLEX_INDEFINITE(zsy, blatrs_complex_double, double, int64_t, _64_)
BLATRS_DECLARE_COMPLEX_INDEFINITE(che, blatrs_complex_float, float, int64_t, _64_)
BLATRS_DECLARE_COMPLEX_INDEFINITE(zhe, blatrs_complex_double, double, int64_t, _64_)
#endif

#ifdef BLATRS_LAPACK_TRIDIAGONAL
BLATRS_DECLARE_REAL_TRIDIAGONAL(s, float, blatrs_lapack_int, _)
BLATRS_DECLARE_REAL_TRIDIAGONAL(d, double, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX_TRIDIAGONAL(c, blatrs_complex_float, float, blatrs_lapack_int, _)
BLATRS_DECLARE_COMPLEX_TRIDIAGONAL(z, blatrs_complex_double, double, blatrs_lapack_int, _)
BLATRS_DECLARE_REAL_TRIDIAGONAL(s, float, int64_t, _64_)
BLATRS_DECLARE_REAL_TRIDIAGONAL(d, double, int64_t, _64_)
BLATRS_DECLARE_COMPLEX_TRIDIAGONAL(c, blatrs_complex_float, float, int64_t, _64_)
BLATRS_DECLARE_COMPLEX_TRIDIAGONAL(z, blatrs_complex_double, double, int64_t, _64_)
#endif

#undef BLATRS_DIAGONALS
#undef BLATRS_DECLARE_GTTRS
#undef BLATRS_DECLARE_REAL_TRIDIAGONAL
#undef BLATRS_DECLARE_COMPLEX_TRIDIAGONAL
#undef BLATRS_DECLARE_SYTRS

#undef BLATRS_DECLARE_REAL_INDEFINITE
#undef BLATRS_DECLARE_COMPLEX_INDEFINITE
#undef BLATRS_EQUATION
#undef BLATRS_DECLARE_REAL_TRSYL
#undef BLATRS_DECLARE_COMPLEX_TRSYL
#undef BLATRS_DECLARE_SOLVES
#undef BLATRS_DECLARE_LATRS
#undef BLATRS_DECLARE_LATBS_AND_ESTIMATORS
#undef BLATRS_DECLARE_REAL
#undef BLATRS_DECLARE_COMPLEX

#ifdef __cplusplus
}
#endif

#endif
