/* The verdict on a column that was raised for tridiagonal factors: by ground 3 of verdict.h, with
 * the CPU's flags, or by ground 2, with the probe in reserve for factors that are not dominant. */
#ifndef BLATRS_TRIDIAGONAL_LOSSES_H
#define BLATRS_TRIDIAGONAL_LOSSES_H

#include "factors/tridiagonal/tridiagonal.h"
#include "kernels/simd/simd.h"
#include "verdict/verdict.h"

#define IN_DOUBLE_FOR_THIS_SET(name) JOIN(DOUBLE_TYPED(name), _, ISA_NAME)
#if SINGLE
recurrence_solver IN_DOUBLE_FOR_THIS_SET(solve_recurrences);
recurrence_probe IN_DOUBLE_FOR_THIS_SET(probe_recurrences);
#else
recurrence_solver FOR_THIS_SET(solve_recurrences);
recurrence_probe FOR_THIS_SET(probe_recurrences);
#endif

enum { LEAST_DOMINANT_EXPONENT = SINGLE ? MIN_EXPONENT : -160 }; /* of a pivot */

/* Whether so many rows have terms that sum to no more than their pivot. Null stands for pivots of
 * 1, or for no terms. */
INLINE bool are_dominant_rows(int64_t count, const real *pivots, const int pivot_parts,
                              const real *near, const real *far)
{
    const real least = power_of_two(LEAST_DOMINANT_EXPONENT);
    real failures = 0;
#pragma omp simd reduction(+ : failures) simdlen(16)
    for (int64_t i = 0; i < count; i++) {
        const real rest =
            (near ? sum_of_parts(near + i * PARTS) : 0) + (far ? sum_of_parts(far + i * PARTS) : 0);
        const real pivot = !pivots            ? 1
                           : pivot_parts == 1 ? real_abs(pivots[i])
                                              : size_of(pivots + i * PARTS);
        failures += real_max(least, rest) <= pivot ? 0 : 1;
    }
    return failures == 0;
}

static bool is_dominant(const struct diagonals *t, int64_t order, bool backwards)
{
    const real *d = t->pivots, *near = t->near, *far = t->far;
    ASSUME(near && (d || t->form == ELIMINATION));
    if (t->form == ELIMINATION)
        return are_dominant_rows(order - 1, NULL, 1, near, NULL);
    if (t->form == DIVISION_FIRST) /* its terms are those of the first factor */
        return are_dominant_rows(order, d, 1, NULL, NULL);
    ASSUME(far);
    const ptrdiff_t first = backwards ? order - 1 : 0, second = backwards ? order - 2 : 1;
    return are_dominant_rows(1, d + first * PARTS, PARTS, NULL, NULL) &&
           are_dominant_rows(1, d + second * PARTS, PARTS, near + smaller(first, second) * PARTS,
                             NULL) &&
           are_dominant_rows(order - 2, backwards ? d : d + 2 * (ptrdiff_t)PARTS, PARTS,
                             backwards ? near : near + PARTS, far);
}

/* In each dominant factor the errors of all the rows may add up, and no more. */
static int64_t bound_by_dominance(const struct recurrences *r)
{
    return r->order > 2 && is_dominant(&r->factor[0].entries, r->order, false) &&
                   is_dominant(&r->factor[1].entries, r->order, true)
               ? 2 * (magnitude((double)r->order) + 4) - LEAST_DOMINANT_EXPONENT
               : NO_MAGNITUDE;
}

/* For a column that will have that exponent. `spare` has room for the probe. */
static NOINLINE bool hides_losses(const struct recurrences *r, struct known_amplification *known,
                                  int64_t exponent, double *spare)
{
    const int64_t allowed = visible_magnitude(exponent) - (DBL_MIN_EXP - 1 - RECURRENCE_EXPONENT);
    if (known->by_dominance == 0)
        known->by_dominance = bound_by_dominance(r);
    if (known->by_dominance > allowed && known->by_probe == 0)
        known->by_probe = IN_DOUBLE_FOR_THIS_SET(probe_recurrences)(r, spare);
    return known->by_dominance <= allowed || known->by_probe <= allowed;
}

#endif
