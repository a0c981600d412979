/* What a sweep remembers of a column, and how it chooses the column's exponent. A column is held as
 * 2^exponent times its true values. Magnitudes are those of the true values. */
#ifndef BLATRS_COLUMN_H
#define BLATRS_COLUMN_H

#include "core/exponent.h"

struct column {
    int64_t exponent;               /* of the next tile. After the start it only ever falls. */
    int64_t largest_b, largest_x;   /* the second over the solved tiles */
    int64_t smallest_nonzero;       /* of b, the numerators and x */
    int64_t smallest_b, smallest_x; /* zeros included; the second may be too low */
    int64_t leeway;  /* how far the rows stayed above SAFE_MAGNITUDE, once `flushed` */
    bool steep;      /* it is held low, with room to grow */
    bool started;    /* some row so far was not zero */
    bool doubtful;   /* some row since then was below SAFE_MAGNITUDE */
    bool flushed;    /* an update took some x as zero, or with too few digits */
    bool overflowed; /* in the tile that is being solved */
    bool abandoned;  /* the sweep cannot vouch for it; its rows are meaningless */
};

/* The magnitudes of a struct extremes. */
struct magnitudes {
    int64_t largest_x, peak, smallest, smallest_nonzero;
};

#define NO_MAGNITUDE (-MAGNITUDE_OF_ZERO) /* the smallest of nothing */

enum {
    /* Beside a row of this magnitude, thousands of underflows amount to a few roundoffs. */
    SAFE_MAGNITUDE = LOST_EXPONENT + DIGITS + 10,

    /* A column is held high, so that what underflows is far below anything that the caller can see.
     * When it passes the ceiling it is brought just under it. */
    HIGH_LEVEL = MAX_EXPONENT * 21 / 32,
    HIGH_CEILING = MAX_EXPONENT * 25 / 32,
    NEAR_CEILING = MAX_EXPONENT * 49 / 64,
    /* Under this exponent that gains nothing, so it is held low instead, and brought back to that
     * level. That leaves half of the exponents for a tile to grow in, and keeps its rows large
     * enough to be trusted at a glance. */
    LEAST_HIGH_EXPONENT = LOST_EXPONENT - (MIN_EXPONENT - DIGITS) + 32,
    LOW_LEVEL = MAX_EXPONENT * 5 / 16,
    LOW_CEILING = MAX_EXPONENT / 2,

    PLAIN_MAGNITUDE = LOW_LEVEL
};

INLINE struct column new_column(bool steep)
{
    return (struct column){.largest_x = MAGNITUDE_OF_ZERO,
                           .smallest_nonzero = NO_MAGNITUDE,
                           .smallest_b = NO_MAGNITUDE,
                           .smallest_x = NO_MAGNITUDE,
                           .leeway = NO_MAGNITUDE,
                           .steep = steep};
}

INLINE int64_t level_exponent(struct column *column, int64_t peak, int64_t high_level)
{
    column->steep |= high_level - peak < LEAST_HIGH_EXPONENT;
    return (column->steep ? LOW_LEVEL : high_level) - peak;
}

/* Chooses the exponent, up to `highest`, for a right-hand side whose smallest entries are known.
 * One with no small entry cannot decay, and is left as it is. */
INLINE void start_column(struct column *column, int64_t peak, int64_t highest)
{
    const bool is_plain =
        !column->steep && column->smallest_b >= -PLAIN_MAGNITUDE && peak <= PLAIN_MAGNITUDE;
    column->steep |= is_plain;
    if (highest < NO_MAGNITUDE) {
        column->exponent = smaller(highest, level_exponent(column, peak, HIGH_LEVEL));
    } else {
        column->largest_b = peak;
        column->exponent =
            is_plain || is_magnitude_of_zero(peak) ? 0 : level_exponent(column, peak, HIGH_LEVEL);
    }
    /* Leading zeros can be believed unless they may be what is left of something else. */
    column->started |= column->smallest_nonzero + column->exponent <= MIN_EXPONENT;
}

/* Takes note of a solved tile, and chooses the exponent at which it updates the rows below. */
INLINE void advance_column(struct column *column, const struct magnitudes *seen)
{
    /* A numerator that cancels is no surer than a roundoff of its b. That excuses a loss, as long
     * as plain substitution could have had the same. */
    const bool loses_less = LOST_EXPONENT - column->exponent <= MIN_EXPONENT - DIGITS;
    const int64_t smallest =
        loses_less ? smaller(larger(seen->smallest, column->smallest_b), seen->smallest_nonzero)
                   : smaller(seen->smallest, seen->smallest_nonzero);
    const int64_t leeway = smallest + column->exponent - SAFE_MAGNITUDE;
    column->doubtful |= leeway < 0;
    if (column->flushed)
        column->leeway = smaller(column->leeway, leeway);
    column->smallest_x =
        smaller(column->smallest_x, smaller(seen->smallest, seen->smallest_nonzero));
    column->started |= !is_magnitude_of_zero(seen->peak);
    column->largest_x = larger(column->largest_x, seen->largest_x);
    column->smallest_nonzero = smaller(column->smallest_nonzero, seen->smallest_nonzero);
    if (seen->peak + column->exponent > (column->steep ? LOW_CEILING : HIGH_CEILING))
        column->exponent = level_exponent(column, seen->peak, NEAR_CEILING);
}

/* False if every row has been large enough for underflow to be a mere roundoff. */
INLINE bool may_have_lost(const struct column *column)
{
    return column->doubtful || column->leeway < MAX_EXPONENT;
}

/* Rows at this exponent lose nothing that they would keep in the answer. */
INLINE int64_t top_exponent(const struct column *column)
{
    return MAX_EXPONENT - 1 - column->largest_x;
}

#endif
