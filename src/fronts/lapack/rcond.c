/* LAPACK's condition estimators, on the one estimator. */
#include "fronts/lapack/fortran.h"

#include "drivers/condest/factored.h"
#include "drivers/values/nonfinite.h"
#include "factors/kinds.h"
#include "solve/route.h"

/* A program that did not ask for a sharper estimate must not wait for one. So the search is
 * LAPACK's, except where a small inverse takes less time, and where A comes from memory and a few
 * more probes ride along for nothing. */
enum { EXACT_ORDER = 10, STREAMED_BYTES = 24 << 20, FREE_PROBES = 4 / PARTS };

static bool is_negative(const real *anorm)
{
    const struct caller caller = enter_drop_in();
    const bool negative = TYPED(is_negative)(anorm);
    leave_library(&caller);
    return negative;
}

static NOINLINE void estimate_within(const struct factored *a, const real *anorm, real *rcond,
                                     const struct effort *effort)
{
    real estimate = 0;
    const int result = TYPED(reciprocal_condition)(a, anorm, &estimate, effort);
    *rcond = rcond_for_hosts(result, estimate, anorm, first_triangle(a)->order);
}

/* NOLINTBEGIN(readability-non-const-parameter): the outputs are written through a struct */
/* `last_vector` is null, or for the V of ?LACN2. */
static void estimate(struct factored a, const real *anorm, real *rcond, scalar *work,
                     scalar *last_vector)
{
    const struct caller caller = enter_drop_in();
    const struct triangle *t = first_triangle(&a);
    const bool streams = t->band == DENSE && triangle_bytes(t->order) > STREAMED_BYTES;
    const struct effort effort = {
        {streams ? FREE_PROBES : 1, EXACT_ORDER, false, (real *)last_vector},
        TYPED(solve_without_fail),
        &caller,
        (real *)work};
    estimate_within(&a, anorm, rcond, &effort);
    leave_library(&caller);
}
/* NOLINTEND(readability-non-const-parameter) */

/* For the four arguments after the flag of ?GECON and ?POCON. */
static int first_illegal_of_dense(int64_t n, int64_t lda, const real *anorm)
{
    return n < 0 ? 2 : !is_leading_dimension(lda, n, n) ? 4 : is_negative(anorm) ? 5 : 0;
}

/* Lower factors with no interchange pass for upper ones by their pivots. But the last column of U,
 * times its pivot, would then be a column of A, and no larger than its norm. In the wrong triangle
 * that column is one of A as it stands. An ANORM of 1 may be a stand-in, and proves nothing. */
static NOINLINE bool contradicts_norm(const struct factored *a, const real *anorm)
{
    const struct indefinite f = indefinite_of(a->solves[0].factor);
    real sum = 1;
    for (int64_t i = 0; i < f.order; i++) {
        if (integer_at(f.pivots, i) != i + 1)
            return false;
        sum += i > 0 ? size_of(const_entry(f.l, i, 0)) : 0;
    }
    const real pivot = size_of(entry_of_d(&f, 0, 0).part);
    return *anorm > 1 && sum / 2 <= *anorm && sum / 2 > *anorm / pivot &&
           is_regular(survey_factor(&a->solves[0].factor[1]), false);
}

/* As in LAPACK, the pivots of a zero matrix are not read. */
static void estimate_indefinite(const char *routine, bool hermitian, struct stored_triangle s,
                                const integer *ipiv, const real *anorm, real *rcond, scalar *work,
                                integer *info)
{
    const int illegal = !is_uplo(s.uplo)                                 ? 1
                        : s.order < 0                                    ? 2
                        : !is_leading_dimension(s.lda, s.order, s.order) ? 4
                        : is_negative(anorm)                             ? 6
                                                                         : 0;
    const struct integers pivots = INTEGERS(ipiv);
    const bool is_zero_matrix = !illegal && s.order > 0 && are_zeros(anorm, 1);
    const enum pivoting pivoting =
        pivoting_of(pivots, illegal || is_zero_matrix ? 0 : s.order, s.uplo == BLATRS_UPPER);
    if (!accept(routine, pivoting == NO_SEQUENCE ? 5 : illegal, info))
        return;
    const struct factored a = factored_indefinite(&s, hermitian, pivots);
    if (is_zero_matrix) {
        *rcond = 0;
        return;
    }
    if (pivoting == BUNCH_KAUFMAN)
        estimate(a, anorm, rcond, work, NULL);
    if (pivoting != ANY_ROWS && !(s.uplo == BLATRS_UPPER && are_zeros(rcond, 1)))
        return;
    /* Where the literal estimate overflows RCOND is NaN, as in LAPACK, so that no host warns of a
     * sound matrix. */
    const struct caller caller = enter_drop_in();
    const struct effort effort = {
        {.columns = 1}, TYPED(solve_with_any_rows), &caller, (real *)work};
    if (pivoting == ANY_ROWS || contradicts_norm(&a, anorm))
        (void)TYPED(reciprocal_condition)(&a, anorm, rcond, &effort);
    leave_library(&caller);
}

/* NOLINTBEGIN(readability-non-const-parameter): the second workspace is not needed */

void ROUTINE(gecon)(const char *norm, const integer *n, const scalar *a, const integer *lda,
                    const real *anorm, real *rcond, scalar *work, more_work *more, integer *info)
{
    note_call(__func__);
    (void)more;
    const int illegal = !is_norm(norm_of(norm)) ? 1 : first_illegal_of_dense(*n, *lda, anorm);
    if (!accept(NAME("", "GECON"), illegal, info))
        return;
    /* ?LATDF, and so ?TGSYL, takes the last vector of LAPACK's search from WORK(N+1:2N). */
    const struct factored lu = factored_lu(BLATRS_COL_MAJOR, norm_of(norm), *n, a, *lda);
    estimate(lu, anorm, rcond, work, lu.infinity_norm || *n > EXACT_ORDER ? work + *n : NULL);
}

void ROUTINE(pocon)(const char *uplo, const integer *n, const scalar *a, const integer *lda,
                    const real *anorm, real *rcond, scalar *work, more_work *more, integer *info)
{
    note_call(__func__);
    (void)more;
    const int illegal = !is_uplo(uplo_of(uplo)) ? 1 : first_illegal_of_dense(*n, *lda, anorm);
    const struct stored_triangle factor =
        stored_by_columns(uplo_of(uplo), BLATRS_NON_UNIT, *n, a, *lda);
    if (accept(NAME("", "POCON"), illegal, info))
        estimate(factored_cholesky(&factor), anorm, rcond, work, NULL);
}

#define INDEFINITE_FACTORS                                                                        \
    const char *uplo, const integer *n, const scalar *a, const integer *lda, const integer *ipiv, \
        const real *anorm, real *rcond, scalar *work
#define SAME_FACTORS \
    stored_by_columns(uplo_of(uplo), BLATRS_NON_UNIT, *n, a, *lda), ipiv, anorm, rcond, work

#if PARTS == 1
void ROUTINE(sycon)(INDEFINITE_FACTORS, more_work *more, integer *info)
{
    note_call(__func__);
    (void)more;
    estimate_indefinite(NAME("", "SYCON"), false, SAME_FACTORS, info);
}
#else
void ROUTINE(sycon)(INDEFINITE_FACTORS, integer *info)
{
    note_call(__func__);
    estimate_indefinite(NAME("", "SYCON"), false, SAME_FACTORS, info);
}

void ROUTINE(hecon)(INDEFINITE_FACTORS, integer *info)
{
    note_call(__func__);
    estimate_indefinite(NAME("", "HECON"), true, SAME_FACTORS, info);
}
#endif

void ROUTINE(trcon)(const char *norm, const char *uplo, const char *diag, const integer *n,
                    const scalar *a, const integer *lda, real *rcond, scalar *work, more_work *more,
                    integer *info)
{
    note_call(__func__);
    (void)more;
    int illegal = first_illegal_of_trcon(norm, uplo, diag, *n);
    if (!illegal && !is_leading_dimension(*lda, *n, *n))
        illegal = 6;
    const struct stored_triangle t = stored_by_columns(uplo_of(uplo), diag_of(diag), *n, a, *lda);
    if (accept(NAME("", "TRCON"), illegal, info))
        estimate(factored_triangle(norm_of(norm), &t), NULL, rcond, work, NULL);
}

void ROUTINE(gbcon)(const char *norm, const integer *n, const integer *kl, const integer *ku,
                    const scalar *ab, const integer *ldab, const integer *ipiv, const real *anorm,
                    real *rcond, scalar *work, more_work *more, integer *info)
{
    note_call(__func__);
    (void)more;
    const struct integers pivots = INTEGERS(ipiv);
    const int illegal = !is_norm(norm_of(norm))                                  ? 1
                        : *n < 0                                                 ? 2
                        : *kl < 0                                                ? 3
                        : *ku < 0                                                ? 4
                        : !is_band_lu_dimension(*ldab, *kl, *ku, *n)             ? 6
                        : is_negative(anorm)                                     ? 8
                        : *kl > 0 && !are_rows_up_to(INTEGERS(ipiv), *n - 1, *n) ? 7
                                                                                 : 0;
    if (accept(NAME("", "GBCON"), illegal, info))
        estimate(factored_band_lu(norm_of(norm), *n, *kl, *ku, ab, *ldab, pivots), anorm, rcond,
                 work, NULL);
}

void ROUTINE(pbcon)(const char *uplo, const integer *n, const integer *kd, const scalar *ab,
                    const integer *ldab, const real *anorm, real *rcond, scalar *work,
                    more_work *more, integer *info)
{
    note_call(__func__);
    (void)more;
    const int illegal = !is_uplo(uplo_of(uplo))              ? 1
                        : *n < 0                             ? 2
                        : *kd < 0                            ? 3
                        : !is_band_dimension(*ldab, *kd, *n) ? 5
                        : is_negative(anorm)                 ? 6
                                                             : 0;
    if (!accept(NAME("", "PBCON"), illegal, info))
        return;
    const struct stored_triangle factor =
        stored_band(uplo_of(uplo), BLATRS_NON_UNIT, *n, *kd, ab, *ldab);
    estimate(factored_cholesky(&factor), anorm, rcond, work, NULL);
}

void ROUTINE(tbcon)(const char *norm, const char *uplo, const char *diag, const integer *n,
                    const integer *kd, const scalar *ab, const integer *ldab, real *rcond,
                    scalar *work, more_work *more, integer *info)
{
    note_call(__func__);
    (void)more;
    int illegal = first_illegal_of_trcon(norm, uplo, diag, *n);
    if (!illegal)
        illegal = *kd < 0 ? 5 : !is_band_dimension(*ldab, *kd, *n) ? 7 : 0;
    if (!accept(NAME("", "TBCON"), illegal, info))
        return;
    const struct stored_triangle t = stored_band(uplo_of(uplo), diag_of(diag), *n, *kd, ab, *ldab);
    estimate(factored_triangle(norm_of(norm), &t), NULL, rcond, work, NULL);
}

void ROUTINE(gtcon)(const char *norm, const integer *n, const scalar *dl, const scalar *d,
                    const scalar *du, const scalar *du2, const integer *ipiv, const real *anorm,
                    real *rcond, scalar *work,
#if PARTS == 1
                    more_work *more,
#endif
                    integer *info)
{
    note_call(__func__);
#if PARTS == 1
    (void)more;
#endif
    const int illegal = !is_norm(norm_of(norm)) ? 1 : *n < 0 ? 2 : is_negative(anorm) ? 8 : 0;
    const struct stored_diagonals stored = diagonals_of_lu(*n, dl, d, du, du2, INTEGERS(ipiv));
    if (accept(NAME("", "GTCON"), illegal, info))
        estimate(factored_tridiagonal(norm_of(norm), &stored), anorm, rcond, work, NULL);
}

/* NOLINTEND(readability-non-const-parameter) */

ALSO_FOR_WHEELS(gtcon)
ALSO_FOR_WHEELS(gecon)
ALSO_FOR_WHEELS(pocon)
ALSO_FOR_WHEELS(trcon)
ALSO_FOR_WHEELS(gbcon)
ALSO_FOR_WHEELS(pbcon)
ALSO_FOR_WHEELS(tbcon)
ALSO_FOR_WHEELS(sycon)
#if PARTS == 2
ALSO_FOR_WHEELS(hecon)
#endif
