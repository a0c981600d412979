/* The native solves. Each checks its arguments, and says what its triangles are. */
#include "drivers/schur.h"
#include "drivers/values/nonfinite.h"
#include "fronts/api/right_sides.h"

INLINE int run(struct problem *p, const blatrs_options *options)
{
    const struct caller caller = enter_library(options);
    int result = BLATRS_OK;
    /* Python asks for values under shifts only where a regular, finite system had to scale. */
    if (GIVES_VALUES && p->goal == VALUES && p->shifts.value)
        result = TYPED(solve_in_reserve)(p);
    else if (GIVES_VALUES && p->goal == VALUES)
        solve_for_values(p, &caller);
    else
        result = TYPED(solve_problem)(p, &caller);
    leave_library(&caller);
    return result;
}

/* A shifted solve has no `diag`, and has `shift` after lda. */
INLINE int solve_triangle(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                          blatrs_trans trans, blatrs_diag diag, int64_t m, int64_t n,
                          const scalar *a, int64_t lda, const bool shifted, const scalar *shift,
                          struct right_sides r)
{
    const struct stored_triangle stored = {layout, uplo, diag, side == BLATRS_LEFT ? m : n,
                                           a,      lda,  DENSE};
    shape_right_sides(&r, layout, side, m, n);
    int illegal = check_triangle(&stored, side, trans, m, n, shifted ? 5 : 6);
    if (!illegal)
        illegal = shifted && !shift && r.columns > 0 ? -9 : check_right_sides(&r);
    if (illegal)
        return illegal;

    struct problem problem;
    pose(&problem, view_for_side(&stored, (int)trans, side == BLATRS_LEFT), &r);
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
                          RIGHT_SIDES(10, 0));
}

HOT int TYPED(solve_shifted)(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo,
                             blatrs_trans trans, int64_t m, int64_t n, const scalar *a, int64_t lda,
                             const scalar *shift, scalar *b, int64_t ldb, real *scale,
                             int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    return solve_triangle(layout, side, uplo, trans, BLATRS_NON_UNIT, m, n, a, lda, true, shift,
                          RIGHT_SIDES(10, 0));
}

INLINE int solve_with_factors(struct factors a, const int32_t *pivots, bool pivots_last,
                              const struct right_sides *r)
{
    const int illegal = check_right_sides(r);
    if (illegal)
        return illegal;
    struct problem problem;
    pose(&problem, a, r);
    problem.interchanges = (struct interchanges){{pivots, sizeof *pivots}, pivots_last};
    return run(&problem, r->options);
}

/* NOLINTBEGIN(readability-non-const-parameter): the outputs are written through a struct */
HOT int TYPED(getrs)(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                     const scalar *lu, int64_t lda, const int32_t *ipiv, scalar *b, int64_t ldb,
                     real *scale, int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = RIGHT_SIDES(8, n, nrhs, layout == BLATRS_COL_MAJOR);
    const int illegal = !is_layout(layout) ? -1
                        : !is_trans(trans) ? -2
                                           : check_factors(&r, lu, lda);
    if (illegal || !are_rows_up_to(INTEGERS(ipiv), n, n))
        return illegal ? illegal : -7;
    return solve_with_factors(views_of_lu(layout, trans, n, lu, lda), ipiv,
                              trans != BLATRS_NO_TRANS, &r);
}

HOT int TYPED(potrs)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                     const scalar *factor, int64_t lda, scalar *b, int64_t ldb, real *scale,
                     int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = RIGHT_SIDES(7, n, nrhs, layout == BLATRS_COL_MAJOR);
    const int illegal = !is_layout(layout) ? -1
                        : !is_uplo(uplo)   ? -2
                                           : check_factors(&r, factor, lda);
    if (illegal)
        return illegal;
    const struct stored_triangle stored = {layout, uplo, BLATRS_NON_UNIT, n, factor, lda, DENSE};
    return solve_with_factors(views_of_cholesky(&stored), NULL, false, &r);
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
    return solve_with_factors(views_of_indefinite(&stored, hermitian, false, INTEGERS(ipiv)), NULL,
                              false, &r);
}

HOT int TYPED(sytrs)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                     const scalar *factors, int64_t lda, const int32_t *ipiv, scalar *b,
                     int64_t ldb, real *scale, int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    return solve_indefinite(false, layout, uplo, factors, lda, ipiv,
                            RIGHT_SIDES(8, n, nrhs, layout == BLATRS_COL_MAJOR));
}

#if PARTS == 2
HOT int TYPED(hetrs)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                     const scalar *factors, int64_t lda, const int32_t *ipiv, scalar *b,
                     int64_t ldb, real *scale, int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    return solve_indefinite(true, layout, uplo, factors, lda, ipiv,
                            RIGHT_SIDES(8, n, nrhs, layout == BLATRS_COL_MAJOR));
}
#endif

/* For n, kd, nrhs, the band and ldab, from `position`. */
INLINE int check_band_solve(const struct right_sides *r, int64_t kd, const scalar *ab, int64_t ldab,
                            int position)
{
    return r->order < 0                                 ? -position
           : kd < 0                                     ? -(position + 1)
           : !is_count_of_columns(r->columns, r->order) ? -(position + 2)
           : !ab && r->order > 0                        ? -(position + 3)
           : !is_band_dimension(ldab, kd, r->order)     ? -(position + 4)
                                                        : 0;
}

HOT int TYPED(solve_banded)(blatrs_uplo uplo, blatrs_trans trans, blatrs_diag diag, int64_t n,
                            int64_t kd, int64_t nrhs, const scalar *ab, int64_t ldab, scalar *b,
                            int64_t ldb, real *scale, int64_t *exponent,
                            const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = RIGHT_SIDES(9, n, nrhs, true);
    const int illegal = !is_uplo(uplo)     ? -1
                        : !is_trans(trans) ? -2
                        : !is_diag(diag)   ? -3
                                           : check_band_solve(&r, kd, ab, ldab, 4);
    if (illegal)
        return illegal;
    const struct stored_triangle stored = stored_band(uplo, diag, n, kd, ab, ldab);
    return solve_with_factors(one_triangle(view_of_op(&stored, trans)), NULL, false, &r);
}

HOT int TYPED(gbtrs)(blatrs_trans trans, int64_t n, int64_t kl, int64_t ku, int64_t nrhs,
                     const scalar *ab, int64_t ldab, const int32_t *ipiv, scalar *b, int64_t ldb,
                     real *scale, int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = RIGHT_SIDES(9, n, nrhs, true);
    const struct integers pivots = INTEGERS(ipiv);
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
    return solve_with_factors(views_of_band_lu(trans, n, kl, ku, ab, ldab, pivots), NULL, false,
                              &r);
}

HOT int TYPED(pbtrs)(blatrs_uplo uplo, int64_t n, int64_t kd, int64_t nrhs, const scalar *ab,
                     int64_t ldab, scalar *b, int64_t ldb, real *scale, int64_t *exponent,
                     const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = RIGHT_SIDES(7, n, nrhs, true);
    const int illegal = !is_uplo(uplo) ? -1 : check_band_solve(&r, kd, ab, ldab, 2);
    if (illegal)
        return illegal;
    const struct stored_triangle stored = stored_band(uplo, BLATRS_NON_UNIT, n, kd, ab, ldab);
    return solve_with_factors(views_of_cholesky(&stored), NULL, false, &r);
}

HOT int TYPED(gttrs)(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                     const scalar *dl, const scalar *d, const scalar *du, const scalar *du2,
                     const int32_t *ipiv, scalar *b, int64_t ldb, real *scale, int64_t *exponent,
                     const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = RIGHT_SIDES(10, n, nrhs, layout == BLATRS_COL_MAJOR);
    const int illegal = !is_layout(layout) ? -1
                        : !is_trans(trans) ? -2
                        : !is_length(n)    ? -3
                        : !is_count_of_columns(nrhs, n)
                            ? -4
                            : check_diagonals(n, dl, d, du, du2, ipiv, 5);
    if (illegal)
        return illegal;
    const struct stored_diagonals stored = diagonals_of_lu(n, dl, d, du, du2, INTEGERS(ipiv));
    return solve_with_factors(views_of_tridiagonal_lu(&stored, trans), NULL, false, &r);
}

HOT int TYPED(pttrs)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs, const real *d,
                     const scalar *e, scalar *b, int64_t ldb, real *scale, int64_t *exponent,
                     const blatrs_options *options)
{
    note_call(__func__);
    const struct right_sides r = RIGHT_SIDES(7, n, nrhs, layout == BLATRS_COL_MAJOR);
    const int illegal = !is_layout(layout)              ? -1
                        : !is_uplo(uplo)                ? -2
                        : !is_length(n)                 ? -3
                        : !is_count_of_columns(nrhs, n) ? -4
                        : !d && n > 0                   ? -5
                        : !e && n > 1                   ? -6
                                                        : 0;
    if (illegal)
        return illegal;
    const struct stored_diagonals stored = diagonals_of_ldl(n, d, e);
    return solve_with_factors(views_of_tridiagonal_ldl(&stored, uplo), NULL, false, &r);
}

#if PARTS == 1
#if SINGLE
typedef blatrs_complex_float pair;
#else
typedef blatrs_complex_double pair;
#endif

/* It compares, and so needs the default floating-point state. */
static NOINLINE bool has_overlapping_blocks(const struct triangle *t)
{
    for (int64_t i = 0; i + 2 < t->order; i++)
        if (starts_pivot_2x2(t, i) && starts_pivot_2x2(t, i + 1))
            return true;
    return false;
}

int TYPED(solve_schur)(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                       const real *t, int64_t ldt, const pair *shift, pair *b, int64_t ldb,
                       real *scale, int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    const bool by_columns = layout == BLATRS_COL_MAJOR;
    const struct right_sides r = {8, (real *)b, ldb, scale, exponent, options, n, nrhs, by_columns};
    int result = !is_layout(layout) ? -1 : !is_trans(trans) ? -2 : check_factors(&r, t, ldt);
    if (result)
        return result;
    const struct stored_triangle stored = {layout, BLATRS_UPPER, BLATRS_NON_UNIT, n, t, ldt, DENSE};
    struct triangle form = view_of_op(&stored, trans);
    form.quasi = true;
    const struct caller caller = enter_library(options);
    result = has_overlapping_blocks(&form) ? -5 : !shift && nrhs > 0 ? -7 : check_right_sides(&r);
    const int64_t lines = by_columns ? nrhs : n, length = by_columns ? n : nrhs;
    /* Its entries are twice as large as that check takes them to be. */
    if (!result && lines > 1 && length > 0 && !is_leading_dimension(2 * ldb, 2 * length, lines))
        result = -9;
    if (!result) {
        struct problem p;
        pose(&p, one_triangle(form), &r);
        const ptrdiff_t step = 2 * line_step(ldb, length, lines);
        p.b = (struct block){(real *)b, by_columns ? 2 : step, by_columns ? step : 2};
        p.b = nrhs > 0 ? in_direction_of(&form, p.b, n) : p.b;
        p.shifts.value = (const real *)shift;
        result = TYPED(solve_in_pairs)(&p, &caller);
    }
    leave_library(&caller);
    return result;
}
#endif
/* NOLINTEND(readability-non-const-parameter) */
