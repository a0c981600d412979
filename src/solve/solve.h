/* The one problem that every call is reduced to: T X = B diag(2^e), with T lower triangular. */
#ifndef BLATRS_SOLVE_H
#define BLATRS_SOLVE_H

#include "exponent.h"
#include "kernels/kernels.h"

struct problem {
    struct triangle t;
    struct block b; /* its rows run in the direction of T's */
    int64_t columns;
    real *scale;       /* may be null */
    int64_t *exponent; /* may be null */
};

/* Both need the default floating-point state, and return a BLATRS_ result. */

/* `threads` is a limit, or 0 for the default. */
int TYPED(solve_problem)(const struct problem *p, int threads);

/* Slower, but needs no more than `exponents`, which has room for a column. It is also the solver
 * for a T that is singular or not finite. */
int TYPED(solve_by_columns)(const struct problem *p, double *exponents);

INLINE void report_exponent(const struct problem *p, int64_t column, int64_t exponent)
{
    if (p->scale)
        p->scale[column] = power_of_two(exponent);
    if (p->exponent)
        p->exponent[column] = exponent;
}

struct survey {
    bool finite;
    int64_t last_zero_pivot; /* or -1 */
    real largest;            /* off the diagonal */
};

INLINE struct survey survey_diagonal(const struct triangle *t)
{
    struct survey survey = {.finite = true, .last_zero_pivot = -1};
    for (int64_t i = 0; i < t->order && !t->unit; i++) {
        const real *pivot = const_entry(t->entries, i, i);
        if (!is_finite(pivot))
            survey.finite = false;
        else if (size_of(pivot) == 0)
            survey.last_zero_pivot = i;
    }
    return survey;
}

/* This takes as long as solving for a column, so the sweep puts it off until one goes wrong. */
INLINE struct survey survey_triangle(const struct triangle *t)
{
    const struct range range = chosen_kernels()->range(t, 0);
    struct survey survey = survey_diagonal(t);
    survey.finite &= range.finite;
    survey.largest = range.largest;
    return survey;
}

INLINE bool is_regular(struct survey survey)
{
    return survey.finite && survey.last_zero_pivot < 0;
}

INLINE bool is_finite_column(struct block column, int64_t rows)
{
    for (int64_t i = 0; i < rows; i++)
        if (!is_finite(entry(column, i, 0)))
            return false;
    return true;
}

#endif
