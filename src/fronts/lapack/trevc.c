/* ?TREVC and ?TREVC3. They differ only in how workspace is described. */
#include "fronts/lapack/fortran.h"

#include "drivers/eigen/eigen.h"

#if PARTS == 1
typedef integer selection;
#else
typedef const integer selection;
#endif

struct call {
    const char *side, *howmny;
    selection *select;
    int64_t n;
    const scalar *t;
    int64_t ldt;
    scalar *vl;
    int64_t ldvl;
    scalar *vr;
    int64_t ldvr, mm;
    integer *m;
    scalar *work;
};

static bool wants(const struct call *c, char side)
{
    return is_flag(c->side, side) || is_flag(c->side, 'B');
}

static int first_illegal(const struct call *c)
{
    return !wants(c, 'L') && !wants(c, 'R')                                                   ? 1
           : !is_flag(c->howmny, 'A') && !is_flag(c->howmny, 'B') && !is_flag(c->howmny, 'S') ? 2
           : c->n < 0                                                                         ? 4
           : !is_leading_dimension(c->ldt, c->n, c->n)                                        ? 6
           : c->ldvl < 1 || (wants(c, 'L') && c->ldvl < c->n)                                 ? 8
           : c->ldvr < 1 || (wants(c, 'R') && c->ldvr < c->n)                                 ? 10
                                                                                              : 0;
}

/* Sets M. A pair is selected by either of its entries of SELECT, and afterwards by the first. */
static NOINLINE void count_columns(const struct call *c)
{
    int64_t count = is_flag(c->howmny, 'S') ? 0 : c->n;
    for (int64_t j = 0; j < c->n && is_flag(c->howmny, 'S'); j++) {
#if PARTS == 1
        if (j + 1 < c->n && c->t[j + 1 + j * c->ldt] != 0) {
            c->select[j] = c->select[j] || c->select[j + 1];
            count += c->select[j] ? 2 : 0;
            c->select[++j] = 0;
            continue;
        }
#endif
        count += c->select[j] != 0;
    }
    *c->m = (integer)count;
}

static void find_vectors(const struct call *c, const struct caller *caller)
{
    for (int left = 0; left < 2; left++) {
        const struct eigen_request request = {
            c->t,
            c->n,
            c->ldt,
            left,
            {is_flag(c->howmny, 'S') ? c->select : NULL, sizeof *c->select},
            is_flag(c->howmny, 'B'),
            left ? c->vl : c->vr,
            left ? c->ldvl : c->ldvr,
            *c->m,
            (real *)c->work};
        if (wants(c, left ? 'L' : 'R'))
            TYPED(find_eigenvectors)(&request, caller);
    }
}

/* The real routines check their workspace before MM, and the complex ones after. */
INLINE bool run(const char *name, const struct call *c, int short_work, bool query, integer *info)
{
    int illegal = first_illegal(c);
    if (!illegal && PARTS == 1)
        illegal = short_work;
    const struct caller caller = enter_drop_in();
    if (!illegal) {
        count_columns(c);
        illegal = c->mm < *c->m ? 11 : short_work;
    }
    if (!illegal && !query)
        find_vectors(c, &caller);
    leave_library(&caller);
    return accept(name, illegal, info);
}

/* LAPACK's least workspace, which is more than enough. */
static int64_t least_work(int64_t n)
{
    return larger(1, (PARTS == 1 ? 3 : 2) * smaller(n, INT64_MAX / 4));
}

/* NOLINTBEGIN(readability-non-const-parameter): the outputs are written through a struct call */

HOT void ROUTINE(trevc)(const char *side, const char *howmny, selection *select, const integer *n,
                        const scalar *t, const integer *ldt, scalar *vl, const integer *ldvl,
                        scalar *vr, const integer *ldvr, const integer *mm, integer *m,
                        scalar *work,
#if PARTS == 2
                        real *rwork,
#endif
                        integer *info)
{
    note_call(__func__);
#if PARTS == 2
    (void)rwork;
#endif
    const struct call c = {side, howmny, select, *n, t, *ldt, vl, *ldvl, vr, *ldvr, *mm, m, work};
    (void)run(NAME("", "TREVC"), &c, 0, false, info);
}

HOT void ROUTINE(trevc3)(const char *side, const char *howmny, selection *select, const integer *n,
                         const scalar *t, const integer *ldt, scalar *vl, const integer *ldvl,
                         scalar *vr, const integer *ldvr, const integer *mm, integer *m,
                         scalar *work, const integer *lwork,
#if PARTS == 2
                         real *rwork, const integer *lrwork,
#endif
                         integer *info)
{
    note_call(__func__);
    const struct call c = {side, howmny, select, *n, t, *ldt, vl, *ldvl, vr, *ldvr, *mm, m, work};
    bool query = *lwork == -1;
    int short_work = *lwork < least_work(*n) ? 14 : 0;
#if PARTS == 2
    query |= *lrwork == -1;
    short_work = short_work ? short_work : *lrwork < larger(1, *n) ? 16 : 0;
#endif
    if (!run(NAME("", "TREVC3"), &c, query ? 0 : short_work, query, info))
        return;
    report_size(work, least_work(*n));
#if PARTS == 2
    *rwork = size_as_real(larger(1, *n));
#endif
}

/* NOLINTEND(readability-non-const-parameter) */

ALSO_FOR_WHEELS(trevc)
ALSO_FOR_WHEELS(trevc3)
