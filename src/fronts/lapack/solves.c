/* LAPACK's plain solves. Having no scale, they ask the one solve for the values themselves. */
#include "fronts/lapack/fortran.h"

#include "drivers/values/nonfinite.h"

INLINE void solve_with_factors(struct factors a, struct interchanges interchanges, scalar *b,
                               int64_t ldb, int64_t nrhs)
{
    struct problem p;
    pose_problem(&p, a, b, ldb, true, nrhs);
    p.interchanges = interchanges;
    const struct caller caller = enter_drop_in();
    solve_for_values(&p, &caller);
    leave_library(&caller);
}

/* Returns INFO. */
INLINE integer solve_with_triangle(struct stored_triangle a, const char *trans, scalar *b,
                                   int64_t ldb, int64_t nrhs)
{
    for (int64_t i = 0; i < a.order && a.diag != BLATRS_UNIT; i++)
        if (are_zeros((const real *)(a.a + i * a.lda + i), PARTS))
            return (integer)(i + 1);
    solve_with_factors(one_triangle(view_of_op(&a, trans_of(trans))), NO_INTERCHANGES, b, ldb,
                       nrhs);
    return 0;
}

/* For N, NRHS, A and LDA after a flag. */
INLINE int first_illegal_of_factors(int64_t n, int64_t nrhs, int64_t lda)
{
    return n < 0 ? 2 : nrhs < 0 ? 3 : !is_leading_dimension(lda, n, n) ? 5 : 0;
}

HOT void ROUTINE(trtrs)(const char *uplo, const char *trans, const char *diag, const integer *n,
                        const integer *nrhs, const scalar *a, const integer *lda, scalar *b,
                        const integer *ldb, integer *info)
{
    note_call(__func__);
    int illegal = first_illegal_of_triangle(uplo, trans, diag, *n);
    if (!illegal)
        illegal = *nrhs < 0                                ? 5
                  : !is_leading_dimension(*lda, *n, *n)    ? 7
                  : !is_leading_dimension(*ldb, *n, *nrhs) ? 9
                                                           : 0;
    if (accept(NAME("", "TRTRS"), illegal, info))
        *info = solve_with_triangle(stored_by_columns(uplo_of(uplo), diag_of(diag), *n, a, *lda),
                                    trans, b, *ldb, *nrhs);
}

HOT void ROUTINE(tbtrs)(const char *uplo, const char *trans, const char *diag, const integer *n,
                        const integer *kd, const integer *nrhs, const scalar *ab,
                        const integer *ldab, scalar *b, const integer *ldb, integer *info)
{
    note_call(__func__);
    int illegal = first_illegal_of_triangle(uplo, trans, diag, *n);
    if (!illegal)
        illegal = *kd < 0                                  ? 5
                  : *nrhs < 0                              ? 6
                  : !is_band_dimension(*ldab, *kd, *n)     ? 8
                  : !is_leading_dimension(*ldb, *n, *nrhs) ? 10
                                                           : 0;
    if (accept(NAME("", "TBTRS"), illegal, info))
        *info = solve_with_triangle(stored_band(uplo_of(uplo), diag_of(diag), *n, *kd, ab, *ldab),
                                    trans, b, *ldb, *nrhs);
}

/* ?LASWP takes a row of the array beyond the N that are solved for, as from the LU of a tall
 * matrix. */
static NOINLINE void solve_with_far_rows(const struct factors *views,
                                         struct interchanges interchanges, scalar *b, int64_t ldb,
                                         int64_t nrhs)
{
    for (int last = 0; last < 2; last++) {
        for (int64_t c = 0; c < nrhs; c++)
            interchange_rows(interchanges, last,
                             (struct block){(real *)(b + c * ldb), PARTS, PARTS},
                             views->factor[0].t.order, 1);
        if (!last)
            solve_with_factors(*views, NO_INTERCHANGES, b, ldb, nrhs);
    }
}

HOT void ROUTINE(getrs)(const char *trans, const integer *n, const integer *nrhs, const scalar *a,
                        const integer *lda, const integer *ipiv, scalar *b, const integer *ldb,
                        integer *info)
{
    note_call(__func__);
    int illegal = !is_trans(trans_of(trans)) ? 1 : first_illegal_of_factors(*n, *nrhs, *lda);
    if (!illegal && !is_leading_dimension(*ldb, *n, *nrhs))
        illegal = 8;
    const bool has_far_rows = !illegal && *nrhs > 0 && !are_rows_up_to(INTEGERS(ipiv), *n, *n);
    if (!accept(NAME("", "GETRS"),
                has_far_rows && !are_rows_up_to(INTEGERS(ipiv), *n, *ldb) ? 6 : illegal, info))
        return;
    const struct interchanges interchanges = {INTEGERS(ipiv), trans_of(trans) != BLATRS_NO_TRANS};
    const struct factors views = views_of_lu(BLATRS_COL_MAJOR, trans_of(trans), *n, a, *lda);
    if (has_far_rows)
        solve_with_far_rows(&(struct factors){{views.factor[0], views.factor[1]}, 2}, interchanges,
                            b, *ldb, *nrhs);
    else
        solve_with_factors(views, interchanges, b, *ldb, *nrhs);
}

HOT void ROUTINE(potrs)(const char *uplo, const integer *n, const integer *nrhs, const scalar *a,
                        const integer *lda, scalar *b, const integer *ldb, integer *info)
{
    note_call(__func__);
    int illegal = !is_uplo(uplo_of(uplo)) ? 1 : first_illegal_of_factors(*n, *nrhs, *lda);
    if (!illegal && !is_leading_dimension(*ldb, *n, *nrhs))
        illegal = 7;
    const struct stored_triangle factor =
        stored_by_columns(uplo_of(uplo), BLATRS_NON_UNIT, *n, a, *lda);
    if (accept(NAME("", "POTRS"), illegal, info))
        solve_with_factors(views_of_cholesky(&factor), NO_INTERCHANGES, b, *ldb, *nrhs);
}

#define INDEFINITE_SYSTEM                                                                         \
    const char *uplo, const integer *n, const integer *nrhs, const scalar *a, const integer *lda, \
        const integer *ipiv, scalar *b, const integer *ldb
#define SAME_SYSTEM \
    stored_by_columns(uplo_of(uplo), BLATRS_NON_UNIT, *n, a, *lda), ipiv, b, *ldb, *nrhs

static HOT void solve_indefinite(const char *routine, bool hermitian, struct stored_triangle s,
                                 const integer *ipiv, scalar *b, int64_t ldb, int64_t nrhs,
                                 integer *info)
{
    int illegal = !is_uplo(s.uplo) ? 1 : first_illegal_of_factors(s.order, nrhs, s.lda);
    if (!illegal && !is_leading_dimension(ldb, s.order, nrhs))
        illegal = 8;
    const struct integers pivots = INTEGERS(ipiv);
    const enum pivoting pivoting =
        pivoting_of(pivots, illegal || nrhs == 0 ? 0 : s.order, s.uplo == BLATRS_UPPER);
    if (!accept(routine, pivoting == NO_SEQUENCE ? 6 : illegal, info))
        return;
    struct problem p;
    pose_problem(&p, views_of_indefinite(&s, hermitian, false, pivots), b, ldb, true, nrhs);
    const struct caller caller = enter_drop_in();
    if (pivoting == ANY_ROWS)
        (void)TYPED(solve_with_any_rows)(&p, &caller);
    else
        solve_for_values(&p, &caller);
    leave_library(&caller);
}

/* NOLINTBEGIN(readability-non-const-parameter): the workspace is not needed */

HOT void ROUTINE(sytrs)(INDEFINITE_SYSTEM, integer *info)
{
    note_call(__func__);
    solve_indefinite(NAME("", "SYTRS"), false, SAME_SYSTEM, info);
}

HOT void ROUTINE(sytrs2)(INDEFINITE_SYSTEM, scalar *work, integer *info)
{
    note_call(__func__);
    (void)work;
    solve_indefinite(NAME("", "SYTRS2"), false, SAME_SYSTEM, info);
}

#if PARTS == 2
HOT void ROUTINE(hetrs)(INDEFINITE_SYSTEM, integer *info)
{
    note_call(__func__);
    solve_indefinite(NAME("", "HETRS"), true, SAME_SYSTEM, info);
}

HOT void ROUTINE(hetrs2)(INDEFINITE_SYSTEM, scalar *work, integer *info)
{
    note_call(__func__);
    (void)work;
    solve_indefinite(NAME("", "HETRS2"), true, SAME_SYSTEM, info);
}
#endif

/* NOLINTEND(readability-non-const-parameter) */

HOT void ROUTINE(gbtrs)(const char *trans, const integer *n, const integer *kl, const integer *ku,
                        const integer *nrhs, const scalar *ab, const integer *ldab,
                        const integer *ipiv, scalar *b, const integer *ldb, integer *info)
{
    note_call(__func__);
    const int illegal = !is_trans(trans_of(trans))                                            ? 1
                        : *n < 0                                                              ? 2
                        : *kl < 0                                                             ? 3
                        : *ku < 0                                                             ? 4
                        : *nrhs < 0                                                           ? 5
                        : !is_band_lu_dimension(*ldab, *kl, *ku, *n)                          ? 7
                        : !is_leading_dimension(*ldb, *n, *nrhs)                              ? 10
                        : *kl > 0 && *nrhs > 0 && !are_rows_up_to(INTEGERS(ipiv), *n - 1, *n) ? 8
                                                                                              : 0;
    if (!accept(NAME("", "GBTRS"), illegal, info))
        return;
    solve_with_factors(views_of_band_lu(trans_of(trans), *n, *kl, *ku, ab, *ldab, INTEGERS(ipiv)),
                       NO_INTERCHANGES, b, *ldb, *nrhs);
}

HOT void ROUTINE(pbtrs)(const char *uplo, const integer *n, const integer *kd, const integer *nrhs,
                        const scalar *ab, const integer *ldab, scalar *b, const integer *ldb,
                        integer *info)
{
    note_call(__func__);
    const int illegal = !is_uplo(uplo_of(uplo))                  ? 1
                        : *n < 0                                 ? 2
                        : *kd < 0                                ? 3
                        : *nrhs < 0                              ? 4
                        : !is_band_dimension(*ldab, *kd, *n)     ? 6
                        : !is_leading_dimension(*ldb, *n, *nrhs) ? 8
                                                                 : 0;
    if (!accept(NAME("", "PBTRS"), illegal, info))
        return;
    const struct stored_triangle factor =
        stored_band(uplo_of(uplo), BLATRS_NON_UNIT, *n, *kd, ab, *ldab);
    solve_with_factors(views_of_cholesky(&factor), NO_INTERCHANGES, b, *ldb, *nrhs);
}

/* As in LAPACK, any pivot but its own row stands for the next row. */
HOT void ROUTINE(gttrs)(const char *trans, const integer *n, const integer *nrhs, const scalar *dl,
                        const scalar *d, const scalar *du, const scalar *du2, const integer *ipiv,
                        scalar *b, const integer *ldb, integer *info)
{
    note_call(__func__);
    const int illegal = !is_trans(trans_of(trans))               ? 1
                        : *n < 0                                 ? 2
                        : *nrhs < 0                              ? 3
                        : !is_leading_dimension(*ldb, *n, *nrhs) ? 10
                                                                 : 0;
    const struct stored_diagonals stored = diagonals_of_lu(*n, dl, d, du, du2, INTEGERS(ipiv));
    if (accept(NAME("", "GTTRS"), illegal, info))
        solve_with_factors(views_of_tridiagonal_lu(&stored, trans_of(trans)), NO_INTERCHANGES, b,
                           *ldb, *nrhs);
}

/* Only the complex routines have UPLO. */
HOT void ROUTINE(pttrs)(
#if PARTS == 2
    const char *uplo,
#endif
    const integer *n, const integer *nrhs, const real *d, const scalar *e, scalar *b,
    const integer *ldb, integer *info)
{
    note_call(__func__);
#if PARTS == 1
    const char *uplo = "L";
#endif
    const int illegal = !is_uplo(uplo_of(uplo))                  ? 1
                        : *n < 0                                 ? PARTS
                        : *nrhs < 0                              ? PARTS + 1
                        : !is_leading_dimension(*ldb, *n, *nrhs) ? PARTS + 5
                                                                 : 0;
    const struct stored_diagonals stored = diagonals_of_ldl(*n, d, e);
    if (accept(NAME("", "PTTRS"), illegal, info))
        solve_with_factors(views_of_tridiagonal_ldl(&stored, uplo_of(uplo)), NO_INTERCHANGES, b,
                           *ldb, *nrhs);
}

ALSO_FOR_WHEELS(gttrs)
ALSO_FOR_WHEELS(pttrs)
ALSO_FOR_WHEELS(trtrs)
ALSO_FOR_WHEELS(tbtrs)
ALSO_FOR_WHEELS(getrs)
ALSO_FOR_WHEELS(potrs)
ALSO_FOR_WHEELS(gbtrs)
ALSO_FOR_WHEELS(pbtrs)
ALSO_FOR_WHEELS(sytrs)
ALSO_FOR_WHEELS(sytrs2)
#if PARTS == 2
ALSO_FOR_WHEELS(hetrs)
ALSO_FOR_WHEELS(hetrs2)
#endif
