/* The one problem that every call is reduced to: T X = B diag(2^e), with T lower triangular. T may
 * be a product of two triangles, or have a shift for each column. */
#ifndef BLATRS_PROBLEM_H
#define BLATRS_PROBLEM_H

#include "core/exponent.h"
#include "core/matrix.h"
#include "host/team.h"
#include "solve/survey.h"

#include <stdatomic.h>

enum goal {
    SOLUTION,   /* all the promises */
    DIRECTION,  /* right beside its largest entry, whose size is in (1/2, 1] */
    EIGENVECTOR /* the same, with e <= 0. Pivots are raised, and T is finite. */
};

/* Column j is solved with T - value[j] I. */
struct shifts {
    const real *value; /* null for none */
    bool paired;       /* real columns 2k and 2k + 1, and their shifts, make complex ones */
    /* For eigenvectors a pivot is raised to 2^least_exponent, or to an ulp of its shift. */
    int64_t least_exponent;
};

enum { MOST_FACTORS = 2, OUTLINE_COLUMNS = 64 };

struct problem {
    struct triangle t[MOST_FACTORS]; /* in the order of solving. The second runs the other way. */
    int factors;
    const int32_t *pivots; /* one-based interchanges of B's rows, or null */
    bool pivots_last;      /* they are undone on X, rather than done on B */
    struct shifts shifts;
    struct block b; /* its rows run in the direction of the first triangle's */
    int64_t columns;
    const int64_t *b_exponent; /* B holds 2^these times the right-hand sides; null for zeros */
    enum goal goal;
    real *scale;       /* may be null */
    int64_t *exponent; /* may be null */

    /* For a caller that solves with the same triangles again. An outline has a zeroed word for each
     * OUTLINE_COLUMNS columns, where sweeps note how many rows hold anything but zeros. */
    _Atomic int64_t *outline[MOST_FACTORS];
    struct shared_survey *surveys; /* one for each factor, or null */
    bool known_regular;
    /* For eigenvectors: T is the end of a triangle of this order, from the start of a tile. */
    int64_t whole_order;
};

/* Both need the default floating-point state, and return a BLATRS_ result. */
int TYPED(solve_problem)(const struct problem *p, const struct caller *caller);

/* Slower, but needs no more than `exponents`, which has room for a column or a pair. It is also the
 * solver for a T that is singular or not finite. */
int TYPED(solve_by_columns)(const struct problem *p, double *exponents);

/* regardless.c, in the drop-ins alone: the first, or the second if there is no memory. */
int TYPED(solve_regardless)(const struct problem *p, const struct caller *caller);

/* The rows in a tile of a problem of eigenvectors. */
int64_t TYPED(eigenvector_tile)(int64_t whole_order);

INLINE int64_t outline_words(int64_t order)
{
    return divide_up(order, OUTLINE_COLUMNS);
}

INLINE int64_t exponent_of_b(const struct problem *p, int64_t column)
{
    return p->b_exponent ? p->b_exponent[column] : 0;
}

INLINE int64_t final_exponent(enum goal goal, int64_t largest_x)
{
    if (goal == SOLUTION)
        return fitting_exponent(largest_x);
    return is_magnitude_of_zero(largest_x) ? 0
           : goal == DIRECTION             ? -largest_x
                                           : smaller(0, -largest_x);
}

INLINE void report_in(real *scales, int64_t *exponents, int64_t column, int64_t exponent)
{
    if (scales)
        scales[column] = power_of_two(exponent);
    if (exponents)
        exponents[column] = exponent;
}

INLINE void report_exponent(const struct problem *p, int64_t column, int64_t exponent)
{
    report_in(p->scale, p->exponent, column, exponent);
}

/* Applies the problem's interchanges to rows that are in B's order. */
INLINE void interchange_rows(const struct problem *p, struct block rows, int64_t columns)
{
    const int64_t order = p->t[0].order;
    for (int64_t turn = 0; turn < order; turn++) {
        const int64_t row = p->pivots_last ? order - 1 - turn : turn;
        real *one = entry(rows, row, 0), *other = entry(rows, p->pivots[row] - 1, 0);
        if (one == other)
            continue;
#pragma omp simd
        for (int64_t i = 0; i < columns * PARTS; i++) {
            const real kept = one[i];
            one[i] = other[i];
            other[i] = kept;
        }
    }
}

#endif
