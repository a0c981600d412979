/* The sizes of a triangle's entries, and whether it is singular or not finite. Finding out takes as
 * long as solving for a column, so a solve puts it off until a column is in doubt. */
#ifndef BLATRS_SURVEY_H
#define BLATRS_SURVEY_H

#include "host/team.h"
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

INLINE void include_range(struct range *range, struct range part)
{
    range->smallest_nonzero = real_min(range->smallest_nonzero, part.smallest_nonzero);
    range->largest = real_max(range->largest, part.largest);
    range->finite &= part.finite;
}

/* survey.c: the first is for a T whose range off the diagonal is known. */
struct survey TYPED(survey_pivots)(const struct triangle *t, struct range off_diagonal);
struct survey TYPED(survey_triangle)(const struct triangle *t);

/* For finding that range of a dense T with helpers. It must be on the heap. */
struct shared_range {
    const struct triangle *t;
    _Atomic int64_t largest, minus_smallest; /* the bits of those, which are ordered as they are */
    atomic_bool finite;
};

struct range TYPED(share_range)(struct helpers *helpers, int owner, struct shared_range *shared,
                                const struct triangle *t);

/* The first row of a column that holds a NaN or an infinity, or else `rows`. */
int64_t TYPED(first_nonfinite_row)(struct const_block x, int64_t rows);

/* Returns the survey, which the first thread to come leaves for the others. */
INLINE struct survey keep_survey(struct shared_survey *shared, struct survey survey)
{
    if (!atomic_exchange(&shared->claimed, true)) {
        shared->survey = survey;
        shared->ready = true;
    }
    return survey;
}

INLINE struct survey survey_once(struct shared_survey *shared, const struct triangle *t)
{
    return shared->ready ? shared->survey : keep_survey(shared, TYPED(survey_triangle)(t));
}

INLINE void forget_surveys(struct shared_survey surveys[MOST_FACTORS])
{
    for (int factor = 0; factor < MOST_FACTORS; factor++) {
        atomic_init(&surveys[factor].claimed, false);
        atomic_init(&surveys[factor].ready, false);
    }
}

/* Whether T is finite and has no zero pivot. A shift moves the pivots, so then any is allowed. */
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

/* The least factor, other than zero, by which substitution multiplies a part of x; at most 1. */
INLINE real least_multiplier(struct survey survey)
{
    return real_min(survey.least_ratio, survey.range.smallest_nonzero);
}

INLINE bool is_finite_column(struct block column, int64_t rows)
{
    return TYPED(first_nonfinite_row)(as_const(column), rows) == rows;
}

#endif
