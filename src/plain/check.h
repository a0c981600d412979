/* Whether a plain solution stands. Overflow leaves an infinity or a NaN in x. Underflow is a mere
 * roundoff if every quotient and numerator is far above it, and cannot have happened if every
 * product is. */
#ifndef BLATRS_PLAIN_CHECK_H
#define BLATRS_PLAIN_CHECK_H

#include "plain/plain.h"

/* Beside a number of this magnitude, thousands of flushed results amount to a few roundoffs. */
enum { SAFE_FROM_FLUSHING = MIN_EXPONENT + DIGITS + 10 };

/* The sizes in one column, after one factor. */
struct column_sizes {
    real largest;          /* of x; NaN unless all of it is finite */
    real smallest;         /* of x, from the first row where b is not zero */
    real smallest_nonzero; /* of b and x */
};

struct plain_limits {
    real least, most; /* of x */
};

INLINE struct plain_limits limits_for(const struct plain_factor *f)
{
    const bool is_long = f->t->order >= LONG_STRIP;
    const real least = power_of_two(is_long && !SINGLE ? -400 : SAFE_FROM_FLUSHING);
    return (struct plain_limits){f->least_pivot < 1 ? least / f->least_pivot : least,
                                 power_of_two(is_long ? (SINGLE ? 64 : 400) : OMEGA_EXPONENT)};
}

/* Whether the column fails, whatever its later rows hold. */
INLINE bool has_failed(struct column_sizes x, struct plain_limits limits, enum goal goal)
{
    return !(x.largest <= limits.most) ||
           (goal == SOLUTION && x.smallest < limits.least && x.smallest_nonzero < limits.least);
}

/* A direction can stand any underflow, as long as neither it nor a pivot is of an extreme size. */
INLINE bool is_moderate_direction(const struct plain_factor *f, real largest)
{
    const real bound = power_of_two(MAX_EXPONENT / 8);
    return f->largest_pivot <= bound && f->least_pivot * bound >= 1 && largest * bound * bound >= 1;
}

INLINE bool passes(const struct plain_factor *f, struct column_sizes x, struct plain_limits limits,
                   enum goal goal)
{
    if (has_failed(x, limits, goal))
        return false;
    if (goal == DIRECTION)
        return is_moderate_direction(f, x.largest);
    if (x.smallest >= limits.least)
        return true;
    const real least_entry = real_min(1, survey_once(f->survey, f->t).range.smallest_nonzero);
    return x.smallest_nonzero * least_entry / f->largest_pivot >= power_of_two(SAFE_FROM_FLUSHING);
}

#endif
