/* LAPACK's plain solves on input with a NaN, an infinity or a zero pivot. Their callers expect IEEE
 * arithmetic to run its course: rows before the first such flaw are right, and the flaw spreads to
 * the rest. The one solve finds the first kind, from input that has been cleared of flaws. Literal
 * substitution finds the second kind, and ends at its first NaN, after which all are NaN. */
#ifndef BLATRS_NONFINITE_H
#define BLATRS_NONFINITE_H

#include "host/memory.h"
#include "solve/problem.h"

/* columns.c: solves for the columns that the problem has put off, or for all if it has marked none.
 * It frees the marks. */
deep_task TYPED(solve_nonfinite);

/* The whole of a solve without a scale. It needs the default floating-point state. */
INLINE void solve_for_values(struct problem *p, const struct caller *caller)
{
    uint8_t *put_off = NULL;
    p->goal = VALUES;
    p->put_off = &put_off;
    if (TYPED(solve_without_fail)(p, caller) == PUT_OFF)
        (void)run_with_stack(AMPLE_STACK, TYPED(solve_nonfinite), p, caller);
    p->put_off = NULL;
}

/* any_rows.c: for indefinite factors with pivoting of ANY_ROWS, and contiguous columns. */
int TYPED(solve_with_any_rows)(const struct problem *p, const struct caller *caller);

/* An infinite pivot is a flaw that does not spread: it makes its unknown zero. */
struct flaws {
    int64_t first_row; /* the first with a flaw that spreads, or the order */
    bool has_infinite_pivot, has_nan;
    bool is_finite_off_diagonal;
};

INLINE bool is_infinite_pivot(const struct triangle *t, int64_t row)
{
    return !t->unit && size_of(const_entry(t->entries, row, row)) > REAL_MAX;
}

/* flaws.c */
struct flaws TYPED(find_flaws)(const struct triangle *t);
/* Of symmetric indefinite factors, whatever D is. */
bool TYPED(has_finite_l)(const struct factor *factor);
/* Makes T a copy in which the rows from `end` on, and the rows and columns of infinite pivots, are
 * those of the identity. Returns the memory to free, or null if there is none. */
void *TYPED(repair_triangle)(struct triangle *t, int64_t end);

/* spread.c: where infinities never cancel, no NaN ends a column early. So the last such column is
 * kept, as the next is likely to start alike. */
struct infinite_tail {
    int64_t first_row, end_row; /* of its infinities */
    real *before, *after;       /* each has room for a column */
};

/* Literal substitution in all the rows. */
void TYPED(substitute_literally)(const struct factor *f, struct block x);
/* The same from a row whose unknown will not be finite. Earlier rows are solved. */
void TYPED(spread_flaw)(const struct factor *f, const struct flaws *flaws, struct block x,
                        int64_t first, struct infinite_tail *last);

#endif
