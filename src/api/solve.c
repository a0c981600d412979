/* The native solves. Each checks its arguments, and says what its triangles are. */
#include "api/arguments.h"
#include "solve/views.h"

/* The arguments that every solve ends with. */
struct right_sides {
    scalar *b;
    int64_t ldb;
    real *scale;
    int64_t *exponent;
    const blatrs_options *options;
    int position; /* of b */
    int64_t order, columns;
    bool by_columns;
};

INLINE struct right_sides right_sides_at(int position, scalar *b, int64_t ldb, real *scale,
                                         int64_t *exponent, const blatrs_options *options,
                                         int64_t order, int64_t columns, bool by_columns)
{
    return (struct right_sides){b,        ldb,   scale,   exponent,  options,
                                position, order, columns, by_columns};
}

/* 0, or the result for the first of them that is illegal. */
INLINE int check_right_sides(const struct right_sides *r)
{
    if (!r->b && r->order > 0 && r->columns > 0)
        return -r->position;
    if (!is_leading_dimension(r->ldb, r->by_columns ? r->order : r->columns,
                              r->by_columns ? r->columns : r->order))
        return -(r->position + 1);
    if (!r->scale && !r->exponent && r->columns > 0)
        return -(r->position + 2);
    return are_options(r->options) ? 0 : -(r->position + 4);
}

INLINE void pose(struct problem *p, struct triangle t, const struct right_sides *r)
{
    pose_problem(p, t, r->b, r->ldb, r->by_columns, r->columns);
    p->scale = r->scale;
    p->exponent = r->exponent;
}

INLINE int run(const struct problem *p, const blatrs_options *options)
{
    const struct caller caller = enter_library(options);
    const int result = TYPED(solve_problem)(p, &caller);
    leave_library(&caller);
    return result;
}

/* A shifted solve has no `diag`, and has `shift` after lda. */
INLINE int solve_triangle(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                          blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                          const scalar *a, int64_t lda, const bool shifted, const scalar *shift,
                          struct right_sides r)
{
    const bool left = side == BLATRS_LEFT;
    const int of_m = shifted ? 5 : 6;
    r.order = left ? m : n;
    r.columns = left ? n : m;
    r.by_columns = (layout == BLATRS_COL_MAJOR) == left;
    const bool too_many_scales = r.order == 0 && r.columns > 0 && !is_count_of_scales(r.columns);
    const int illegal = !is_layout(layout)                             ? -1
                        : !is_side(side)                               ? -2
                        : !is_uplo(uplo)                               ? -3
                        : !is_trans(trans)                             ? -4
                        : !is_diag(diag)                               ? -5
                        : m < 0 || (too_many_scales && !left)          ? -of_m
                        : n < 0 || too_many_scales                     ? -(of_m + 1)
                        : !a && r.order > 0                            ? -(of_m + 2)
                        : !is_leading_dimension(lda, r.order, r.order) ? -(of_m + 3)
                        : shifted && !shift && r.columns > 0           ? -9
                                                                       : check_right_sides(&r);
    if (illegal)
        return illegal;

    /* X op(A) = B is op(A)^T X^T = B^T. */
    const struct stored_triangle stored = {layout, uplo, diag, r.order, a, lda, DENSE};
    struct problem problem;
    pose(&problem,
         lower_view(&stored, (trans != BLATRS_NO_TRANS) == left, trans == BLATRS_CONJ_TRANS), &r);
    problem.shifts.value = (const real *)shift;
    return run(&problem, r.options);
}

HOT int TYPED(solve)(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo, blatrs_trans trans,
                     blatrs_diag diag, int64_t m, int64_t n, const scalar *a, int64_t lda,
                     scalar *b, int64_t ldb, real *scale, int64_t *exponent,
                     const blatrs_options *options)
{
    note_call(__func__);
    return solve_triangle(layout, side, uplo, trans, diag, m, n, a, lda, false, NULL,
                          right_sides_at(10, b, ldb, scale, exponent, options, 0, 0, false));
}

HOT int TYPED(solve_shifted)(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                             blatrs_trans trans, int64_t m, int64_t n, const scalar *a, int64_t lda,
                             const scalar *shift, scalar *b, int64_t ldb, real *scale,
                             int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    return solve_triangle(layout, side, uplo, trans, BLATRS_NON_UNIT, m, n, a, lda, true, shift,
                          right_sides_at(10, b, ldb, scale, exponent, options, 0, 0, false));
}

static bool is_count_of_columns(int64_t columns, int64_t order)
{
    return order > 0 ? columns >= 0 : is_count_of_scales(columns);
}

/* 0, or the result for the first illegal one of n, nrhs, the factors and lda, from position 3. */
static int check_factors(const struct right_sides *r, const scalar *factors, int64_t lda)
{
    return r->order < 0                                     ? -3
           : !is_count_of_columns(r->columns, r->order)     ? -4
           : !factors && r->order > 0                       ? -5
           : !is_leading_dimension(lda, r->order, r->order) ? -6
                                                            : 0;
}

INLINE int solve_with_factors(struct factor_views views, int factors, const int32_t *pivots,
                              bool pivots_last, const struct right_sides *r)
{
    const int illegal = check_right_sides(r);
    if (illegal)
        return illegal;
    struct problem problem;
    pose(&problem, views.t[0], r);
    problem.t[1] = views.t[1];
    problem.factors = factors;
    problem.interchanges = (struct interchanges){{pivots, sizeof *pivots}, pivots_last};
    return run(&problem, r->options);
}

HOT int TYPED(getrs)(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                     const scalar *lu, int64_t lda, const int32_t *ipiv, scalar *b, int64_t ldb,
                     real *scale, int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r =
        right_sides_at(8, b, ldb, scale, exponent, options, n, nrhs, layout == BLATRS_COL_MAJOR);
    const int illegal = !is_layout(layout) ? -1
                        : !is_trans(trans) ? -2
                                           : check_factors(&r, lu, lda);
    if (illegal || !are_pivots(ipiv, n))
        return illegal ? illegal : -7;
    return solve_with_factors(views_of_lu(layout, trans, n, lu, lda), 2, ipiv,
                              trans != BLATRS_NO_TRANS, &r);
}

HOT int TYPED(potrs)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                     const scalar *factor, int64_t lda, scalar *b, int64_t ldb, real *scale,
                     int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r =
        right_sides_at(7, b, ldb, scale, exponent, options, n, nrhs, layout == BLATRS_COL_MAJOR);
    const int illegal = !is_layout(layout) ? -1
                        : !is_uplo(uplo)   ? -2
                                           : check_factors(&r, factor, lda);
    if (illegal)
        return illegal;
    const struct stored_triangle stored = {layout, uplo, BLATRS_NON_UNIT, n, factor, lda, DENSE};
    return solve_with_factors(views_of_cholesky(&stored), 2, NULL, false, &r);
}

INLINE int solve_indefinite(bool hermitian, blatrs_layout layout, blatrs_uplo uplo,
                            const scalar *factors, int64_t lda, const int32_t *ipiv,
                            struct right_sides r)
{
    const int illegal = !is_layout(layout) ? -1
                        : !is_uplo(uplo)   ? -2
                                           : check_factors(&r, factors, lda);
    if (illegal || !are_bunch_kaufman_pivots(ipiv, r.order, uplo))
        return illegal ? illegal : -7;
    const struct stored_triangle stored = {layout, uplo, BLATRS_NON_UNIT, r.order, factors,
                                           lda,    DENSE};
    return solve_with_factors(
        views_of_indefinite(&stored, hermitian, false, (struct integers){ipiv, sizeof *ipiv}), 2,
        NULL, false, &r);
}

HOT int TYPED(sytrs)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                     const scalar *factors, int64_t lda, const int32_t *ipiv, scalar *b,
                     int64_t ldb, real *scale, int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    return solve_indefinite(
        false, layout, uplo, factors, lda, ipiv,
        right_sides_at(8, b, ldb, scale, exponent, options, n, nrhs, layout == BLATRS_COL_MAJOR));
}

#if PARTS == 2
HOT int TYPED(hetrs)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                     const scalar *factors, int64_t lda, const int32_t *ipiv, scalar *b,
                     int64_t ldb, real *scale, int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    return solve_indefinite(
        true, layout, uplo, factors, lda, ipiv,
        right_sides_at(8, b, ldb, scale, exponent, options, n, nrhs, layout == BLATRS_COL_MAJOR));
}
#endif

HOT int TYPED(solve_banded)(blatrs_uplo uplo, blatrs_trans trans, blatrs_diag diag, int64_t n,
                            int64_t kd, int64_t nrhs, const scalar *ab, int64_t ldab, scalar *b,
                            int64_t ldb, real *scale, int64_t *exponent,
                            const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = right_sides_at(9, b, ldb, scale, exponent, options, n, nrhs, true);
    const int illegal = !is_uplo(uplo)                    ? -1
                        : !is_trans(trans)                ? -2
                        : !is_diag(diag)                  ? -3
                        : n < 0                           ? -4
                        : kd < 0                          ? -5
                        : !is_count_of_columns(nrhs, n)   ? -6
                        : !ab && n > 0                    ? -7
                        : !is_band_dimension(ldab, kd, n) ? -8
                                                          : check_right_sides(&r);
    if (illegal)
        return illegal;
    const struct stored_triangle stored = stored_band(uplo, diag, n, kd, ab, ldab);
    struct problem problem;
    pose(&problem, view_of_op(&stored, trans), &r);
    return run(&problem, options);
}

HOT int TYPED(gbtrs)(blatrs_trans trans, int64_t n, int64_t kl, int64_t ku, int64_t nrhs,
                     const scalar *ab, int64_t ldab, const int32_t *ipiv, scalar *b, int64_t ldb,
                     real *scale, int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = right_sides_at(9, b, ldb, scale, exponent, options, n, nrhs, true);
    const struct integers pivots = {ipiv, sizeof *ipiv};
    const int illegal = !is_trans(trans)                         ? -1
                        : n < 0                                  ? -2
                        : kl < 0                                 ? -3
                        : ku < 0                                 ? -4
                        : !is_count_of_columns(nrhs, n)          ? -5
                        : !ab && n > 0                           ? -6
                        : !is_band_lu_dimension(ldab, kl, ku, n) ? -7
                        : !are_band_pivots(pivots, n, n, kl)     ? -8
                                                                 : 0;
    if (illegal)
        return illegal;
    struct factor_views views;
    const int factors = views_of_band_lu(&views, trans, n, kl, ku, ab, ldab, pivots);
    return solve_with_factors(views, factors, NULL, false, &r);
}

HOT int TYPED(pbtrs)(blatrs_uplo uplo, int64_t n, int64_t kd, int64_t nrhs, const scalar *ab,
                     int64_t ldab, scalar *b, int64_t ldb, real *scale, int64_t *exponent,
                     const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = right_sides_at(7, b, ldb, scale, exponent, options, n, nrhs, true);
    const int illegal = !is_uplo(uplo)                    ? -1
                        : n < 0                           ? -2
                        : kd < 0                          ? -3
                        : !is_count_of_columns(nrhs, n)   ? -4
                        : !ab && n > 0                    ? -5
                        : !is_band_dimension(ldab, kd, n) ? -6
                                                          : 0;
    if (illegal)
        return illegal;
    const struct stored_triangle stored = stored_band(uplo, BLATRS_NON_UNIT, n, kd, ab, ldab);
    return solve_with_factors(views_of_cholesky(&stored), 2, NULL, false, &r);
}
