/* The BLAS's triangular solves, for Fortran and for C. Having no scale, they ask the one solve for
 * the values themselves. */
#include "drivers/values/nonfinite.h"
#include "fronts/blas/errors.h"
#include "host/threads.h"
#include "solve/finish.h"

#ifdef VARIANT_suffixed
#define IN_CBLAS(name) JOIN(cblas_, LETTER, JOIN(name, 64_, ))
#else
#define IN_CBLAS(name) JOIN(cblas_, LETTER, name)
#endif

/* CBLAS takes a real ALPHA by value. */
#if PARTS == 1
typedef real cblas_scalar;
#define ADDRESS_OF(alpha) (&(alpha))
#else
typedef const void *cblas_scalar;
#define ADDRESS_OF(alpha) ((const scalar *)(alpha))
#endif

/* NOLINTBEGIN(readability-named-parameter): the definitions follow */
BLATRS_EXPORT void ROUTINE(trsm)(const char *, const char *, const char *, const char *,
                                 const integer *, const integer *, const scalar *, const scalar *,
                                 const integer *, scalar *, const integer *);
BLATRS_EXPORT void ROUTINE(trsv)(const char *, const char *, const char *, const integer *,
                                 const scalar *, const integer *, scalar *, const integer *);
BLATRS_EXPORT void IN_CBLAS(trsm)(int, int, int, int, int, integer, integer, cblas_scalar,
                                  const scalar *, integer, scalar *, integer);
BLATRS_EXPORT void IN_CBLAS(trsv)(int, int, int, int, integer, const scalar *, integer, scalar *,
                                  integer);
/* NOLINTEND(readability-named-parameter) */

INLINE int operation_of(const char *flag)
{
    return is_flag(flag, 'R') ? CONJUGATE_ONLY : (int)trans_of(flag);
}

INLINE bool is_operation(int operation)
{
    return operation >= BLATRS_NO_TRANS && operation <= CONJUGATE_ONLY;
}

INLINE blatrs_side side_of(const char *flag)
{
    return is_flag(flag, 'L') ? BLATRS_LEFT : is_flag(flag, 'R') ? BLATRS_RIGHT : (blatrs_side)0;
}

/* A zero ALPHA clears B, whatever it holds. One that is not finite takes its course through B, and
 * one with distant parts needs wide arithmetic. Returns whether there is anything left to solve. */
static NOINLINE bool take_alpha(struct problem *p, const real *alpha)
{
    if (is_zero(alpha)) {
        for (int64_t column = 0; column < p->columns; column++)
            fill_rows(block_from(p->b, 0, column), 0, order_of(p), (const real[2]){0, 0});
        return false;
    }
    if (!is_finite(alpha)) {
        chosen_kernels()->multiply(order_of(p), p->columns, p->b, alpha);
        return true;
    }
    p->alpha = alpha;
    if (!has_distant_parts(alpha))
        return true;
    p->goal = VALUES;
    (void)TYPED(solve_in_reserve)(p);
    return false;
}

INLINE bool is_one(const real *alpha)
{
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison, cert-*): by its bits, as are_zeros */
    return memcmp(alpha, &(real){1}, sizeof(real)) == 0 && are_zeros(alpha + 1, PARTS - 1);
}

/* Weighing the work is arithmetic, so it needs the default state. */
static NOINLINE int most_threads_for(const struct problem *p)
{
    return blatrs_threads_between_blas_calls(work_of(shape_of(p)));
}

INLINE struct caller enter_for(const struct problem *p)
{
    struct caller caller = enter_drop_in();
    if (order_of(p) * p->columns > MOST_SERIAL_ENTRIES)
        caller.threads = most_threads_for(p);
    return caller;
}

/* Returns 0, or the position of the first illegal argument in Fortran's list. */
INLINE int solve_matrix(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo, int operation,
                        blatrs_diag diag, int64_t m, int64_t n, const scalar *given_alpha,
                        const scalar *a, int64_t lda, scalar *b, int64_t ldb)
{
    const bool left = side == BLATRS_LEFT, by_columns = layout == BLATRS_COL_MAJOR;
    const int64_t order = left ? m : n;
    const int illegal = !is_side(side)                                                       ? 1
                        : !is_uplo(uplo)                                                     ? 2
                        : !is_operation(operation)                                           ? 3
                        : !is_diag(diag)                                                     ? 4
                        : m < 0                                                              ? 5
                        : n < 0                                                              ? 6
                        : !is_leading_dimension(lda, order, order)                           ? 9
                        : !is_leading_dimension(ldb, by_columns ? m : n, by_columns ? n : m) ? 11
                                                                                             : 0;
    if (illegal || m == 0 || n == 0)
        return illegal;
    real alpha[PARTS];
    memcpy(alpha, given_alpha, sizeof alpha);
    struct problem p;
    pose_problem(&p,
                 view_for_side(&(struct stored_triangle){layout, uplo, diag, order, a, lda, DENSE},
                               operation, left),
                 b, ldb, by_columns == left, left ? n : m);
    const struct caller caller = enter_for(&p);
    if (is_one(alpha) || take_alpha(&p, alpha))
        solve_for_values(&p, &caller);
    leave_library(&caller);
    return 0;
}

static NOINLINE void reverse_vector(scalar *x, int64_t n, int64_t step)
{
    for (int64_t i = 0; i < n / 2; i++)
        swap_reals((real *)(x + i * step), (real *)(x + (n - 1 - i) * step), PARTS);
}

/* The same for a vector. With a negative increment it is stored backwards. */
INLINE int solve_vector(blatrs_layout layout, blatrs_uplo uplo, int operation, blatrs_diag diag,
                        int64_t n, const scalar *a, int64_t lda, scalar *x, int64_t increment)
{
    const int64_t step = increment < 0 ? -larger(increment, -INT64_MAX) : increment;
    const int illegal = !is_uplo(uplo)                      ? 1
                        : !is_operation(operation)          ? 2
                        : !is_diag(diag)                    ? 3
                        : n < 0                             ? 4
                        : !is_leading_dimension(lda, n, n)  ? 6
                        : !is_leading_dimension(step, 1, n) ? 8
                                                            : 0;
    if (illegal || n == 0)
        return illegal;
    struct problem p;
    pose_problem(&p,
                 view_for_side(&(struct stored_triangle){layout, uplo, diag, n, a, lda, DENSE},
                               operation, true),
                 x, step == 1 ? n : step, step == 1, 1);
    const struct caller caller = enter_for(&p);
    if (increment < 0)
        reverse_vector(x, n, step);
    solve_for_values(&p, &caller);
    if (increment < 0)
        reverse_vector(x, n, step);
    leave_library(&caller);
    return 0;
}

HOT void ROUTINE(trsm)(const char *side, const char *uplo, const char *trans, const char *diag,
                       const integer *m, const integer *n, const scalar *alpha, const scalar *a,
                       const integer *lda, scalar *b, const integer *ldb)
{
    note_call(__func__);
    const int illegal =
        solve_matrix(BLATRS_COL_MAJOR, side_of(side), uplo_of(uplo), operation_of(trans),
                     diag_of(diag), *m, *n, alpha, a, *lda, b, *ldb);
    if (illegal)
        report_illegal(NAME("", "TRSM "), illegal);
}

HOT void ROUTINE(trsv)(const char *uplo, const char *trans, const char *diag, const integer *n,
                       const scalar *a, const integer *lda, scalar *x, const integer *incx)
{
    note_call(__func__);
    const int illegal = solve_vector(BLATRS_COL_MAJOR, uplo_of(uplo), operation_of(trans),
                                     diag_of(diag), *n, a, *lda, x, *incx);
    if (illegal)
        report_illegal(NAME("", "TRSV "), illegal);
}

/* CBLAS's lists start with the layout, and its constants are ours. */
#define CBLAS_NAME(name) "cblas_" QUOTED_VALUE(LETTER) name
#define QUOTED_VALUE(macro) QUOTED(macro)

HOT void IN_CBLAS(trsm)(int layout, int side, int uplo, int trans, int diag, integer m, integer n,
                        cblas_scalar alpha, const scalar *a, integer lda, scalar *b, integer ldb)
{
    enum { OF_M = 5, OF_N = 6 };
    note_call(__func__);
    const int illegal =
        !is_layout((blatrs_layout)layout)
            ? -1
            : solve_matrix((blatrs_layout)layout, (blatrs_side)side, (blatrs_uplo)uplo, trans,
                           (blatrs_diag)diag, m, n, ADDRESS_OF(alpha), a, lda, b, ldb);
    /* To Fortran, a matrix by rows is its transpose. */
    const bool by_rows = layout == BLATRS_ROW_MAJOR,
               exchanges = by_rows && (illegal == OF_M || illegal == OF_N);
    if (illegal)
        report_illegal_from_c(CBLAS_NAME("trsm"), NAME("", "TRSM "),
                              exchanges ? OF_M + OF_N - illegal : (int)larger(0, illegal),
                              illegal >= OF_M, by_rows);
}

HOT void IN_CBLAS(trsv)(int layout, int uplo, int trans, int diag, integer n, const scalar *a,
                        integer lda, scalar *x, integer incx)
{
    enum { OF_N = 4 };
    note_call(__func__);
    const int illegal = !is_layout((blatrs_layout)layout)
                            ? -1
                            : solve_vector((blatrs_layout)layout, (blatrs_uplo)uplo, trans,
                                           (blatrs_diag)diag, n, a, lda, x, incx);
    if (illegal)
        report_illegal_from_c(CBLAS_NAME("trsv"), NAME("", "TRSV "), (int)larger(0, illegal),
                              illegal >= OF_N, layout == BLATRS_ROW_MAJOR);
}

ALSO_FOR_WHEELS(trsm)
ALSO_FOR_WHEELS(trsv)
WITH_PREFIX(IN_CBLAS(trsm))
WITH_PREFIX(IN_CBLAS(trsv))

/* OpenBLAS ends these names in 64_, and the reference CBLAS and MKL in _64. */
#ifdef VARIANT_suffixed
ALIAS(JOIN(cblas_, LETTER, trsm_64), IN_CBLAS(trsm))
ALIAS(JOIN(cblas_, LETTER, trsv_64), IN_CBLAS(trsv))
#endif
