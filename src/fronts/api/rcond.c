/* The native estimators. Each checks its arguments, and says what its factors are. */
#include "drivers/condest/factored.h"
#include "fronts/api/arguments.h"

/* All end with (anorm,) rcond and options, from `position`. */
static int estimate(struct factored a, const real *anorm, real *rcond,
                    const blatrs_options *options, int position)
{
    const int of_rcond = position + (anorm != NULL);
    const struct caller caller = enter_library(options);
    int result = anorm && TYPED(is_negative)(anorm) ? -position
                 : !rcond                           ? -of_rcond
                 : !are_options(options)            ? -(of_rcond + 1)
                                                    : BLATRS_OK;
    if (result == BLATRS_OK) {
        const struct effort effort = {
            TYPED(thorough_search)(first_triangle(&a)->order,
                                   options ? options->estimator_columns : 0),
            TYPED(solve_problem), &caller};
        result = TYPED(reciprocal_condition)(&a, anorm, rcond, &effort);
    }
    leave_library(&caller);
    return result;
}

/* 0, or the result for the first illegal one of n, the matrix and lda, from `position`. */
static int check_dense(int64_t n, const scalar *a, int64_t lda, int position)
{
    return n < 0                              ? -position
           : !a && n > 0                      ? -(position + 1)
           : !is_leading_dimension(lda, n, n) ? -(position + 2)
                                              : 0;
}

/* The same for n, kd, the band and ldab. */
static int check_band(int64_t n, int64_t kd, const scalar *ab, int64_t ldab, int position)
{
    return n < 0                             ? -position
           : kd < 0                          ? -(position + 1)
           : !ab && n > 0                    ? -(position + 2)
           : !is_band_dimension(ldab, kd, n) ? -(position + 3)
                                             : 0;
}

int TYPED(gecon)(blatrs_layout layout, blatrs_norm norm, int64_t n, const scalar *lu, int64_t lda,
                 real anorm, real *rcond, const blatrs_options *options)
{
    note_call(__func__);
    const int illegal = !is_layout(layout) ? -1 : !is_norm(norm) ? -2 : check_dense(n, lu, lda, 3);
    return illegal ? illegal
                   : estimate(factored_lu(layout, norm, n, lu, lda), &anorm, rcond, options, 6);
}

int TYPED(pocon)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, const scalar *factor,
                 int64_t lda, real anorm, real *rcond, const blatrs_options *options)
{
    note_call(__func__);
    const int illegal = !is_layout(layout) ? -1
                        : !is_uplo(uplo)   ? -2
                                           : check_dense(n, factor, lda, 3);
    const struct stored_triangle stored = {layout, uplo, BLATRS_NON_UNIT, n, factor, lda, DENSE};
    return illegal ? illegal : estimate(factored_cholesky(&stored), &anorm, rcond, options, 6);
}

static int estimate_indefinite(bool hermitian, struct stored_triangle s, const int32_t *ipiv,
                               const real *anorm, real *rcond, const blatrs_options *options)
{
    const int illegal = !is_layout(s.layout) ? -1
                        : !is_uplo(s.uplo)   ? -2
                                             : check_dense(s.order, s.a, s.lda, 3);
    if (illegal || !are_bunch_kaufman_pivots(ipiv, s.order, s.uplo))
        return illegal ? illegal : -6;
    return estimate(factored_indefinite(&s, hermitian, INTEGERS(ipiv)), anorm, rcond, options, 7);
}

int TYPED(sycon)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, const scalar *factors,
                 int64_t lda, const int32_t *ipiv, real anorm, real *rcond,
                 const blatrs_options *options)
{
    note_call(__func__);
    return estimate_indefinite(
        false, (struct stored_triangle){layout, uplo, BLATRS_NON_UNIT, n, factors, lda, DENSE},
        ipiv, &anorm, rcond, options);
}

#if PARTS == 2
int TYPED(hecon)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, const scalar *factors,
                 int64_t lda, const int32_t *ipiv, real anorm, real *rcond,
                 const blatrs_options *options)
{
    note_call(__func__);
    return estimate_indefinite(
        true, (struct stored_triangle){layout, uplo, BLATRS_NON_UNIT, n, factors, lda, DENSE}, ipiv,
        &anorm, rcond, options);
}
#endif

int TYPED(trcon)(blatrs_layout layout, blatrs_norm norm, blatrs_uplo uplo, blatrs_diag diag,
                 int64_t n, const scalar *a, int64_t lda, real *rcond,
                 const blatrs_options *options)
{
    note_call(__func__);
    const int illegal = !is_layout(layout) ? -1
                        : !is_norm(norm)   ? -2
                        : !is_uplo(uplo)   ? -3
                        : !is_diag(diag)   ? -4
                                           : check_dense(n, a, lda, 5);
    const struct stored_triangle stored = {layout, uplo, diag, n, a, lda, DENSE};
    return illegal ? illegal : estimate(factored_triangle(norm, &stored), NULL, rcond, options, 8);
}

int TYPED(gbcon)(blatrs_norm norm, int64_t n, int64_t kl, int64_t ku, const scalar *ab,
                 int64_t ldab, const int32_t *ipiv, real anorm, real *rcond,
                 const blatrs_options *options)
{
    note_call(__func__);
    const struct integers pivots = INTEGERS(ipiv);
    const int illegal = !is_norm(norm)                           ? -1
                        : n < 0                                  ? -2
                        : kl < 0                                 ? -3
                        : ku < 0                                 ? -4
                        : !ab && n > 0                           ? -5
                        : !is_band_lu_dimension(ldab, kl, ku, n) ? -6
                        : !are_band_pivots(pivots, n, n, kl)     ? -7
                                                                 : 0;
    return illegal ? illegal
                   : estimate(factored_band_lu(norm, n, kl, ku, ab, ldab, pivots), &anorm, rcond,
                              options, 8);
}

int TYPED(pbcon)(blatrs_uplo uplo, int64_t n, int64_t kd, const scalar *ab, int64_t ldab,
                 real anorm, real *rcond, const blatrs_options *options)
{
    note_call(__func__);
    const int illegal = !is_uplo(uplo) ? -1 : check_band(n, kd, ab, ldab, 2);
    if (illegal)
        return illegal;
    const struct stored_triangle stored = stored_band(uplo, BLATRS_NON_UNIT, n, kd, ab, ldab);
    return estimate(factored_cholesky(&stored), &anorm, rcond, options, 6);
}

int TYPED(tbcon)(blatrs_norm norm, blatrs_uplo uplo, blatrs_diag diag, int64_t n, int64_t kd,
                 const scalar *ab, int64_t ldab, real *rcond, const blatrs_options *options)
{
    note_call(__func__);
    const int illegal = !is_norm(norm)   ? -1
                        : !is_uplo(uplo) ? -2
                        : !is_diag(diag) ? -3
                                         : check_band(n, kd, ab, ldab, 4);
    if (illegal)
        return illegal;
    const struct stored_triangle stored = stored_band(uplo, diag, n, kd, ab, ldab);
    return estimate(factored_triangle(norm, &stored), NULL, rcond, options, 8);
}

int TYPED(gtcon)(blatrs_norm norm, int64_t n, const scalar *dl, const scalar *d, const scalar *du,
                 const scalar *du2, const int32_t *ipiv, real anorm, real *rcond,
                 const blatrs_options *options)
{
    note_call(__func__);
    const int illegal = !is_norm(norm)  ? -1
                        : !is_length(n) ? -2
                                        : check_diagonals(n, dl, d, du, du2, ipiv, 3);
    const struct stored_diagonals stored = diagonals_of_lu(n, dl, d, du, du2, INTEGERS(ipiv));
    return illegal ? illegal
                   : estimate(factored_tridiagonal(norm, &stored), &anorm, rcond, options, 8);
}
