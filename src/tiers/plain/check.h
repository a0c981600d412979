/* Whether a plain solution stands. Overflow leaves an infinity or a NaN in x. Underflow is a mere
 * roundoff if every quotient and numerator is far above it, and cannot have happened if every
 * product is. */
#ifndef BLATRS_PLAIN_CHECK_H
#define BLATRS_PLAIN_CHECK_H

#include "tiers/plain/plain.h"

/* Beside a number of this magnitude, thousands of flushed results amount to a few roundoffs. */
enum { SAFE_FROM_FLUSHING = MIN_EXPONENT + DIGITS + 10 };

/* The sizes in one column, after one factor. If that goes by parts, the smallest are of those. */
struct column_sizes {
    real largest;          /* of x; NaN unless all of it is finite */
    real smallest;         /* of x, from the first row where b is not zero */
    real smallest_nonzero; /* of b and x */
};

/* A long strip has limits that a solution which will leave the range soon reaches. */
INLINE void set_limits(struct plain_factor *f)
{
    const bool is_long = f->t->order >= LONG_STRIP;
    const real least = power_of_two(is_long && !SINGLE ? -400 : SAFE_FROM_FLUSHING);
    f->least = f->least_pivot < 1 ? least / f->least_pivot : least;
    f->by_parts |= is_long;
    f->most = power_of_two(is_long ? (SINGLE ? 64 : 400) : OMEGA_EXPONENT);
}

INLINE void measure_pivots(struct plain_factor *f)
{
    const struct triangle *t = f->t;
    real least = 1, largest = 1;
    for (int64_t i = 0; i < t->order && !t->unit; i++) {
        const real size = size_of(const_entry(t->entries, i, i));
        least = real_min(least, size);
        largest = real_max(largest, size);
    }
    f->least_pivot = least;
    f->largest_pivot = largest;
}

/* For a system that has its workspace. Returns false if a pivot would let no column pass: a complex
 * one at an end of the range makes NaN even of the zeros that some strips skip. */
INLINE bool prepare_plain(struct plain_system *s)
{
    for (struct plain_factor *f = s->factor; f < s->factor + s->factors; f++) {
        const struct triangle *t = f->t;
        measure_pivots(f);
        if (f->least_pivot < (PARTS == 2 ? LEAST_PIVOT : REAL_MIN) ||
            f->largest_pivot > REAL_MAX / 2)
            return false;
        set_limits(f);
        for (int64_t i = 0; i < t->order && !t->unit && PARTS == 2; i++)
            f->pivots[i] = complex_pivot(const_entry(t->entries, i, i), t->conjugate);
    }
    return true;
}

/* Whether the column fails, whatever its later rows hold. */
INLINE bool has_failed(const struct plain_factor *f, struct column_sizes x, enum goal goal)
{
    return !(x.largest <= f->most) ||
           (needs_every_entry(goal) && x.smallest < f->least && x.smallest_nonzero < f->least);
}

/* A direction can stand any underflow, as long as neither it nor a pivot is of an extreme size. */
INLINE bool is_moderate_direction(const struct plain_factor *f, real largest)
{
    const real bound = power_of_two(MAX_EXPONENT / 8);
    return f->largest_pivot <= bound && f->least_pivot * bound >= 1 && largest * bound * bound >= 1;
}

/* For a column with no smaller part in b or x, but zeros. */
INLINE bool cannot_have_underflowed(const struct plain_factor *f, real smallest_nonzero)
{
    const struct survey survey = survey_once(f->survey, f->t);
    const real least =
        real_min(least_multiplier(survey), PARTS == 2 ? survey.pivots.smallest_nonzero : 1);
    return smallest_nonzero * least / real_max(1, survey.pivots.largest) >=
           power_of_two(SAFE_FROM_FLUSHING);
}

INLINE bool passes(const struct plain_factor *f, struct column_sizes x, enum goal goal)
{
    if (has_failed(f, x, goal))
        return false;
    if (goal == DIRECTION)
        return is_moderate_direction(f, x.largest);
    return x.smallest >= f->least || cannot_have_underflowed(f, x.smallest_nonzero);
}

#endif
