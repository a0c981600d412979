/* What there is to know about a triangle. Finding out takes as long as solving for a column, so the
 * sweep puts it off until one is in doubt. */
#ifndef BLATRS_SURVEY_H
#define BLATRS_SURVEY_H

#include "kernels/kernels.h"

#include <stdatomic.h>

struct survey {
    struct range range; /* off the diagonal, but `finite` holds for all */
    struct range pivots;
    int64_t last_zero_pivot; /* or -1 */
    real least_ratio;        /* of the parts of a complex pivot that has both; 0 if it underflows */
};

/* A survey that threads and successive solves share. It starts as zeros. */
struct shared_survey {
    atomic_bool claimed, ready;
    struct survey survey;
};

/* The last pivot that equals the shift, or -1. */
INLINE int64_t last_pivot_equal_to(const struct triangle *t, const real *shift)
{
    for (int64_t i = t->unit ? -1 : t->order - 1; i >= 0; i--) {
        const real *pivot = const_entry(t->entries, i, i);
        if (pivot[0] == shift[0] &&
            (PARTS == 1 ||
             (t->conjugate ? -pivot[PARTS - 1] : pivot[PARTS - 1]) == shift[PARTS - 1]))
            return i;
    }
    return -1;
}

/* It only compares, so flushing cannot hide a subnormal from it. */
INLINE void include_entry(struct range *range, const real *entry)
{
    for (int part = 0; part < PARTS; part++) {
        const real size = real_abs(entry[part]);
        range->finite &= size <= REAL_MAX;
        range->largest = size <= REAL_MAX ? real_max(range->largest, size) : range->largest;
        range->smallest_nonzero = real_min(range->smallest_nonzero, size > 0 ? size : REAL_MAX);
    }
}

/* indefinite/wide_pivots.c: takes in the pivots of D L^T. */
void TYPED(survey_block_diagonal)(const struct triangle *t, struct survey *survey);

INLINE struct survey survey_triangle(const struct triangle *t)
{
    struct survey survey = {
        chosen_kernels()->range(t), {t->unit ? 1 : REAL_MAX, t->unit, true}, -1, 1};
    if (t->symmetry && !t->unit)
        TYPED(survey_block_diagonal)(t, &survey);
    for (int64_t i = 0; i < t->order && !t->unit && !t->symmetry; i++) {
        const real *pivot = const_entry(t->entries, i, i);
        include_entry(&survey.pivots, pivot);
        if (is_zero(pivot))
            survey.last_zero_pivot = i;
        const real lesser = real_min(real_abs(pivot[0]), real_abs(pivot[PARTS - 1]));
        if (PARTS == 2 && lesser > 0) {
            const real ratio = lesser / size_of(pivot);
            survey.least_ratio = real_min(survey.least_ratio, ratio > 2 * REAL_MIN ? ratio : 0);
        }
        if (t->quasi && i + 1 < t->order)
            include_entry(&survey.range, const_entry(t->entries, i, i + 1));
    }
    survey.range.finite &= survey.pivots.finite;
    return survey;
}

INLINE struct survey survey_once(struct shared_survey *shared, const struct triangle *t)
{
    if (shared->ready)
        return shared->survey;
    const struct survey survey = survey_triangle(t);
    if (!atomic_exchange(&shared->claimed, true)) {
        shared->survey = survey;
        shared->ready = true;
    }
    return survey;
}

/* Under shifts a zero pivot means nothing. */
INLINE bool is_regular(struct survey survey, bool shifted)
{
    return survey.range.finite && (shifted || survey.last_zero_pivot < 0);
}

INLINE bool is_known_irregular(const struct shared_survey *shared)
{
    return shared->ready && !is_regular(shared->survey, false);
}

INLINE real largest_entry(struct survey survey)
{
    return real_max(survey.range.largest, survey.pivots.largest);
}

INLINE real smallest_nonzero_part(struct survey survey)
{
    return real_min(survey.range.smallest_nonzero, survey.pivots.smallest_nonzero);
}

/* No part of a solution is multiplied by less, but by zero. It is at most 1. */
INLINE real least_multiplier(struct survey survey)
{
    return real_min(survey.least_ratio, survey.range.smallest_nonzero);
}

INLINE bool is_finite_column(struct block column, int64_t rows)
{
    for (int64_t i = 0; i < rows; i++)
        if (!is_finite(entry(column, i, 0)))
            return false;
    return true;
}

#endif
