/* ?TRSYL and ?TRSYL3. Neither needs workspace. */
#include "fronts/lapack/fortran.h"

#include "drivers/sylvester/sylvester.h"

#define EQUATION                                                                                   \
    const char *trana, const char *tranb, const integer *isgn, const integer *m, const integer *n, \
        const scalar *a, const integer *lda, const scalar *b, const integer *ldb, scalar *c,       \
        const integer *ldc, real *scale
#define SAME_EQUATION trana, tranb, isgn, m, n, a, lda, b, ldb, c, ldc, scale

/* The complex routines take no plain transpose. */
INLINE bool is_trans_of_trsyl(const char *flag)
{
    return is_trans(trans_of(flag)) && (PARTS == 1 || !is_flag(flag, 'T'));
}

INLINE void solve_for_lapack(const char *name, enum sylvester_routine routine, bool query, EQUATION,
                             integer *info)
{
    const int illegal = !is_trans_of_trsyl(trana)             ? 1
                        : !is_trans_of_trsyl(tranb)           ? 2
                        : *isgn != 1 && *isgn != -1           ? 3
                        : *m < 0                              ? 4
                        : *n < 0                              ? 5
                        : !is_leading_dimension(*lda, *m, *m) ? 7
                        : !is_leading_dimension(*ldb, *n, *n) ? 9
                        : !is_leading_dimension(*ldc, *m, *n) ? 11
                                                              : 0;
    if (!accept(name, illegal, info) || query)
        return;
    *scale = 1;
    if (*m == 0 || *n == 0)
        return;
    const struct stored_triangle of_a =
        stored_by_columns(BLATRS_UPPER, BLATRS_NON_UNIT, *m, a, *lda);
    const struct stored_triangle of_b =
        stored_by_columns(BLATRS_UPPER, BLATRS_NON_UNIT, *n, b, *ldb);
    struct sylvester s;
    pose_sylvester(&s, &of_a, trans_of(trana), &of_b, trans_of(tranb), (int)*isgn, c, *ldc);
    s.routine = routine;
    const struct caller caller = enter_drop_in();
    (void)TYPED(solve_equation)(&s, &caller);
    TYPED(report_one_exponent)(scale, NULL, s.exponent);
    leave_library(&caller);
    *info = s.raised;
}

HOT void ROUTINE(trsyl)(EQUATION, integer *info)
{
    note_call(__func__);
    solve_for_lapack(NAME("", "TRSYL"), TRSYL, false, SAME_EQUATION, info);
}

HOT void ROUTINE(trsyl3)(EQUATION,
#if PARTS == 1
                         integer *iwork, const integer *liwork,
#endif
                         real *swork, const integer *ldswork, integer *info)
{
    note_call(__func__);
    bool query = *ldswork == -1;
#if PARTS == 1
    query |= *liwork == -1;
    if (query || *liwork > 0)
        iwork[0] = 1;
#endif
    /* The rows and columns of SWORK. A query writes two of its entries, so it has that many. */
    if (query) {
        swork[0] = 2;
        swork[1] = 1;
    }
    /* With only one block on a side, LAPACK calls ?TRSYL. */
    const bool is_blocked = smaller(*m, *n) > lapack_sylvester_block(smaller(*m, *n));
    solve_for_lapack(NAME("", "TRSYL3"), is_blocked ? BLOCKED_TRSYL : TRSYL, query, SAME_EQUATION,
                     info);
}

ALSO_FOR_WHEELS(trsyl)
ALSO_FOR_WHEELS(trsyl3)
