/* How a problem is cut up. */
#ifndef BLATRS_PLAN_H
#define BLATRS_PLAN_H

#include "tiers/plain/check.h"
#include "solve/problem.h"
#include "tiers/sweep/method.h"

enum {
    ROWS_FOR_A_THREAD = 400, /* of a panel, that pay for waiting after each tile */
    WORK_PER_THREAD = 25000  /* the vector operations that pay for waking a thread */
};

/* Whether the plain tier takes indefinite factors a pivot at a time, and so without a copy. */
INLINE bool goes_by_pivots(const struct problem *p)
{
    return p->t[0].symmetry && p->columns <= MOST_FEW_COLUMNS;
}

/* Where T does, solutions tend to decay, and the sweep skips more of it. */
INLINE bool ends_in_zeros(const struct triangle *t)
{
    return size_of(const_entry(t->entries, t->order - 1, 0)) == 0;
}

enum { LONGEST_STRIP = 704 };

INLINE bool starts_indefinite_plain(const struct problem *p)
{
    const struct triangle *t = &p->t[0];
    if (!goes_by_pivots(p))
        return t->order <= MOST_GATHERED_ROWS &&
               !(SINGLE && t->order >= LONG_STRIP && ends_in_zeros(t));
    if (!has_contiguous_columns(t->entries))
        return t->order <= SHORT_TILE;
    return bytes_by_pivots(t->order, p->columns) <= MOST_STACK_WORKSPACE &&
           !(t->order > LONGEST_STRIP && ends_in_zeros(t));
}

/* Whether the plain tier goes first. Like the method, that follows from the problem alone. Beyond
 * these sizes care costs next to nothing, and the sweep reads A better. */
INLINE bool starts_plain(const struct problem *p)
{
    const struct triangle *t = &p->t[0];
    if (t->symmetry)
        return starts_indefinite_plain(p);
    if (t->band != DENSE || p->shifts.value || t->order < LONG_STRIP)
        return !p->shifts.value;
    if (ends_in_zeros(t))
        return false;
    return p->columns == 1
               ? bytes_of(t) * p->factors <= CACHED_BYTES
               : t->order <= (p->columns > MOST_FEW_COLUMNS ? LONGEST_STRIP : SMALL_ORDER);
}

/* Whether it has enough strips to pay for packing A. That changes no bit. */
INLINE bool packs_plainly(int64_t order, int64_t columns)
{
    return order > SMALL_TILE && columns > 2 * chosen_kernels()->strip_columns;
}

/* The rest only shares out the work. Each owner solves a panel at a time, and any other threads
 * help them with the rows. */
struct plan {
    struct method method;
    int64_t panels, widest_panel;
    int64_t window_rows; /* 0 unless a panel is too long to hold */
    struct team_size team;
};

/* `threads` is a limit, or 0 for the default. */
struct plan TYPED(make_plan)(const struct problem *p, int threads);

/* In operations on vectors. */
INLINE double work_of(const struct problem *p, int64_t columns)
{
    enum { DIVISION_WORK = 8, BAND_ROW_WORK = 40 }; /* what a row costs beside its products */
    const struct triangle *t = &p->t[0];
    const double row =
        t->band == DENSE ? (double)t->order / 2 + DIVISION_WORK : (double)(t->band + BAND_ROW_WORK);
    return (double)t->order * row * PARTS * p->factors *
           (double)divide_up(columns, chosen_kernels()->strips.column_unit);
}

int TYPED(threads_worth_using)(double work, int threads);

#endif
