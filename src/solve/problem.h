/* The one problem that every call is reduced to: T X = B diag(2^e), with T lower triangular. T may
 * be a product of two triangles, or have a shift for each column. */
#ifndef BLATRS_PROBLEM_H
#define BLATRS_PROBLEM_H

#include "base/exponent.h"
#include "factors/factor.h"
#include "host/team.h"
#include "verdict/survey.h"

struct problem {
    struct factor factor[MOST_FACTORS]; /* in the order of solving; the second runs the other way */
    int factors;
    struct interchanges interchanges;
    struct shifts shifts;
    struct block b; /* its rows run in the direction of the first triangle's */
    int64_t columns;
    int64_t first_column;      /* those before it are left alone, but count towards the method */
    const int64_t *b_exponent; /* B holds 2^these times the right-hand sides; null for zeros */
    const real *alpha;         /* null, or B's finite, non-zero factor: for VALUES and a dense T */
    enum goal goal;
    real *scale;       /* may be null */
    int64_t *exponent; /* may be null */

    /* After the result PUT_OFF, this is set to an array that marks the columns which are left, and
     * which the caller frees. It stays null if all of them are. */
    uint8_t **put_off;

    /* For a caller that solves with the same triangles again. The pointers may be null. */
    _Atomic int64_t *envelope[MOST_FACTORS];
    struct shared_survey *surveys; /* one for each factor */
    bool known_regular;
    /* For eigenvectors: T is the end of a triangle of this order, from the start of a tile. */
    int64_t whole_order;
};

/* Results that never reach a user. */
enum {
    /* For VALUES: columns are left unsolved, as they or T are not finite, or T is singular. */
    PUT_OFF = BLATRS_MPI_FAILED + 1,
    /* T is singular or not finite. No column is written until T is known to be neither. */
    IRREGULAR
};

/* All need the default floating-point state. They return a BLATRS_ result, or PUT_OFF. */
int TYPED(solve_problem)(const struct problem *p, const struct caller *caller);

/* by_columns.c: slower, but needs no more than `exponents`, which has room for the parts of a
 * column or a pair. If that is null, it works in place. It is also the solver for a T that is
 * singular or not finite, and puts nothing off. */
int TYPED(solve_by_columns)(const struct problem *p, int64_t first, int64_t end, double *exponents);

/* no_memory.c: solves by columns, in whatever memory can be had. */
int TYPED(solve_in_reserve)(const struct problem *p);
/* The usual solve, and that one if it finds no memory. */
int TYPED(solve_without_fail)(const struct problem *p, const struct caller *caller);

INLINE int64_t order_of(const struct problem *p)
{
    return p->factor[0].t.order;
}

INLINE int64_t exponent_of_b(const struct problem *p, int64_t column)
{
    return p->b_exponent ? p->b_exponent[column] : 0;
}

INLINE void report_exponent(const struct problem *p, int64_t column, int64_t exponent)
{
    report_in(p->scale, p->exponent, column, exponent);
}

#endif
