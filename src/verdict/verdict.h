/* The one test of an answer that plain substitution has found. Every plain solver asks it.
 *
 * Overflow leaves an infinity or a NaN in x, and no later step removes one. So an answer that is
 * finite, and no larger than Omega, met no overflow and needs no scale.
 *
 * Underflow leaves no such trace. An answer stands all the same on any of three grounds:
 *
 * 1. It is large. An underflow loses less than the least normal number. If every quotient and every
 *    numerator is far above that, the losses are roundoffs of the sums that they went into.
 * 2. It was raised. If each pivot is at least the sum of the rest of its row, T can amplify a loss
 *    only so much, and b was raised by more than that. The losses then vanish as x is lowered.
 * 3. A witness shows that nothing has underflowed, so that any zeros and tiny entries are right.
 *
 * Cruder sizes than the true ones, or narrower limits, only make an answer fail more often. */
#ifndef BLATRS_VERDICT_H
#define BLATRS_VERDICT_H

#include "base/exponent.h"
#include "host/float_state.h"
#include "verdict/survey.h"

/* Beside a number of this magnitude, thousands of underflows amount to a few roundoffs. */
enum { SAFE_MAGNITUDE = MIN_EXPONENT + DIGITS + 10 };

/* The sizes in one column, after one factor. Where the lesser part of a complex entry could be lost
 * although plain substitution keeps it, the two smallest must be those of parts. */
struct answer_sizes {
    real largest;          /* at least every entry of x; NaN or infinite unless all are finite */
    real smallest;         /* of x, from the first row where b is not zero */
    real smallest_nonzero; /* of b and x. Only the survey reads it. */
};

/* For a finite, contiguous column. Every part of every row counts. */
INLINE struct answer_sizes measure_column(struct block x, int64_t rows)
{
    real largest[PARTS], total[PARTS], smallest[PARTS], nonzero[PARTS];
    chosen_kernels()->one_column.measure(rows, 1, as_const(x),
                                         &(struct extremes){largest, total, smallest, nonzero});
    return (struct answer_sizes){largest[0], smallest[0], nonzero[0]};
}

enum witness {
    NO_WITNESS,
    UNDERFLOW_FLAG, /* the CPU's, which speaks for all that was computed since it was cleared */
    SURVEY_OF_T     /* its least entry bounds every product from below */
};

/* What the answers with one factor are held to. */
struct limits {
    real least, most;
    enum witness witness;
    const struct triangle *t; /* these two are for the survey */
    struct shared_survey *survey;
};

/* The widest limits, for sizes that take in the numerators as well as x. */
INLINE struct limits widest_limits(enum witness witness)
{
    return (struct limits){power_of_two(SAFE_MAGNITUDE), power_of_two(OMEGA_EXPONENT), witness,
                           NULL, NULL};
}

/* Both count 1 among the pivots. */
struct pivot_sizes {
    real least, largest;
};

INLINE struct pivot_sizes measure_pivots(const struct triangle *t)
{
    struct pivot_sizes pivots = {1, 1};
    const ptrdiff_t step = t->entries.row_step + t->entries.column_step;
    const int64_t count = t->unit ? 0 : t->order;
#pragma GCC unroll 4
    for (int64_t i = 0; i < count; i++) {
        const real size = size_of(t->entries.at + i * step);
        pivots = (struct pivot_sizes){real_min(pivots.least, size), real_max(pivots.largest, size)};
    }
    return pivots;
}

/* For sizes of x alone, whose numerators are x times the pivots. */
INLINE struct limits allow_for_pivots(struct limits limits, struct pivot_sizes pivots)
{
    limits.least = pivots.least < 1 ? limits.least / pivots.least : limits.least;
    return limits;
}

INLINE bool may_have_underflowed(const struct limits *limits, real smallest_nonzero)
{
    if (limits->witness != SURVEY_OF_T)
        return limits->witness == NO_WITNESS || has_underflowed();
    if (smallest_nonzero < limits->least)
        return true;
    const struct survey survey = survey_once(limits->survey, limits->t);
    const real least =
        real_min(least_multiplier(survey), PARTS == 2 ? survey.pivots.smallest_nonzero : 1);
    return !(smallest_nonzero * least / real_max(1, survey.pivots.largest) >=
             power_of_two(SAFE_MAGNITUDE));
}

INLINE bool fits_limits(const struct limits *limits, real largest)
{
    return largest <= limits->most;
}

INLINE bool answer_stands(const struct limits *limits, struct answer_sizes x)
{
    return fits_limits(limits, x.largest) && (x.smallest >= limits->least ||

                                              !may_have_underflowed(limits, x.smallest_nonzero));
}

/* dominance.c, for ground 2: the exponent that b must be raised by for these factors in turn, if
 * they flush. It is MAX_EXPONENT or more if one is not dominant, or not finite. */
int64_t TYPED(exponent_that_hides_losses)(const struct triangle *first,
                                          const struct triangle *second);

/* The true magnitude of an error that shows in an x with that exponent: half the least subnormal.
 */
INLINE int64_t visible_magnitude(int64_t exponent)
{
    return MIN_EXPONENT - DIGITS - exponent;
}

/* For an x that was raised by so much. */
INLINE struct limits raised_limits(int64_t exponent)
{
    return (struct limits){0, power_of_two(smaller(MAX_EXPONENT - 1, OMEGA_EXPONENT + exponent)),
                           NO_WITNESS, NULL, NULL};
}

/* Whether the survey's verdict on a column will be against it, whatever its later rows hold. */
INLINE bool is_sure_to_fail(const struct limits *limits, struct answer_sizes x)
{
    return !fits_limits(limits, x.largest) ||
           (x.smallest < limits->least && x.smallest_nonzero < limits->least);
}

#endif
