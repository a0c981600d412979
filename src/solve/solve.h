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

struct diagonal_check {
    bool finite;
    int64_t last_zero; /* or -1 */
};

INLINE struct diagonal_check check_diagonal(const struct triangle *t)
{
    struct diagonal_check check = {true, -1};
    for (int64_t i = 0; i < t->order && !t->unit; i++) {
        const real *pivot = const_entry(t->entries, i, i);
        if (!is_finite(pivot))
            check.finite = false;
        else if (size_of(pivot) == 0)
            check.last_zero = i;
    }
    return check;
}

/* Finite, with no zero pivot. The sweep does not ask until it has to, since merely visiting the
 * diagonal takes a tenth as long as solving for one column. */
INLINE bool is_regular(const struct triangle *t)
{
    const struct diagonal_check diagonal = check_diagonal(t);
    return diagonal.finite && diagonal.last_zero < 0 && chosen_kernels()->range(t, 0).finite;
}

INLINE bool is_finite_column(struct block column, int64_t rows)
{
    for (int64_t i = 0; i < rows; i++)
        if (!is_finite(entry(column, i, 0)))
            return false;
    return true;
}

#endif
