/* What a sweep remembers of its columns, and how it chooses their exponents. A column is held as
 * 2^exponent times its true values. Magnitudes are those of the true values. */
#ifndef BLATRS_COLUMNS_H
#define BLATRS_COLUMNS_H

#include "host/memory.h"
#include "verdict/verdict.h"

enum column_status {
    LIVE,
    OVERFLOWED, /* in the tile that is being solved */
    ABANDONED,  /* the sweep cannot vouch for it; its rows are meaningless */
    SOLVED      /* before the sweep, or after it by someone else */
};

/* Where in the range a column is held. A steep one needs room to grow. */
enum level {
    HIGH_IF_IT_GAINS = 0,
    LOW = 1,
    ALWAYS_HIGH = 2 /* until it overflows: a direction must not depend on the scale of T */
};

INLINE enum level first_level(enum goal goal)
{
    return goal == DIRECTION ? ALWAYS_HIGH : goal == EIGENVECTOR ? LOW : HIGH_IF_IT_GAINS;
}

/* Each array has a word for each column, so that vectors work on them. They are contiguous. */
struct columns {
    int64_t *exponent;              /* of the next tile. After the start it only ever falls. */
    int64_t *largest_b, *largest_x; /* the second over the solved tiles */
    int64_t *smallest_b;            /* zeros included */
    int64_t *smallest_nonzero;      /* of b, the numerators and x */
    int64_t *headroom; /* how far the rows stayed above SAFE_MAGNITUDE, but for leading zeros */
    int64_t *later_headroom; /* the same, since the column was `flushed` */
    int64_t *flushed;        /* whether an update took some x as zero, or with too few digits */
    int64_t *level;          /* an enum level */
    int64_t *started;        /* whether any row so far was not zero */
    int64_t *status;
};

enum { COLUMN_WORDS = sizeof(struct columns) / sizeof(int64_t *) };

INLINE struct columns columns_in(int64_t *words, int64_t n)
{
    return (struct columns){words,         words + n,     words + 2 * n, words + 3 * n,
                            words + 4 * n, words + 5 * n, words + 6 * n, words + 7 * n,
                            words + 8 * n, words + 9 * n, words + 10 * n};
}

INLINE struct columns take_columns(struct arena *arena, int64_t count)
{
    int64_t *words = take(arena, COLUMN_WORDS * count, sizeof *words);
    return words ? columns_in(words, count) : (struct columns){NULL};
}

INLINE void copy_columns(struct columns to, int64_t to_first, struct columns from,
                         int64_t from_first, int64_t count)
{
    for (int64_t word = 0; word < COLUMN_WORDS; word++)
        for (int64_t c = 0; c < count; c++)
            to.exponent[word * (to.largest_b - to.exponent) + to_first + c] =
                from.exponent[word * (from.largest_b - from.exponent) + from_first + c];
}

enum {
    /* A column is held high, so that what underflows is far below anything that the caller can see.
     * When it passes the ceiling it is brought just under it. */
    HIGH_LEVEL = MAX_EXPONENT * 21 / 32,
    HIGH_CEILING = MAX_EXPONENT * 25 / 32,
    NEAR_CEILING = MAX_EXPONENT * 49 / 64,
    /* Under this exponent that gains nothing, so it is held low instead, and brought back to that
     * level. That leaves half of the exponents for a tile to grow in, and keeps its rows large
     * enough to be trusted at a glance, whatever entry of T has multiplied a flushed x. */
    LEAST_HIGH_EXPONENT = (SINGLE ? 0 : DIGITS) + 32,
    LOW_LEVEL = MAX_EXPONENT * (SINGLE ? 7 : 5) / 16,
    LOW_CEILING = MAX_EXPONENT / 2,

    MODERATE_MAGNITUDE = MAX_EXPONENT * 5 / 16
};

/* It leaves the status alone. */
INLINE void clear_column(struct columns s, int64_t c, enum level level)
{
    s.exponent[c] = s.flushed[c] = s.started[c] = 0;
    s.largest_b[c] = s.largest_x[c] = MAGNITUDE_OF_ZERO;
    s.smallest_b[c] = s.smallest_nonzero[c] = s.headroom[c] = s.later_headroom[c] = NO_MAGNITUDE;
    s.level[c] = level;
}

/* For a column whose rows reach this peak. It goes LOW if the high level would gain nothing. */
INLINE int64_t level_exponent(int64_t *level, int64_t peak, int64_t high_level)
{
    *level |= (*level == HIGH_IF_IT_GAINS) & (high_level - peak < LEAST_HIGH_EXPONENT);
    return (*level == LOW ? LOW_LEVEL : high_level) - peak;
}

/* If entries of b underflow at this exponent, its leading zeros are no longer known to be exact. */
INLINE void set_first_exponent(struct columns s, int64_t c, int64_t exponent)
{
    s.exponent[c] = exponent;
    s.started[c] |= s.smallest_nonzero[c] + exponent <= MIN_EXPONENT;
}

/* For a b that has been measured. One with no small entry cannot decay, and is not scaled. */
INLINE void start_column(struct columns s, int64_t c)
{
    const int64_t peak = s.largest_b[c];
    const bool is_moderate = s.level[c] == HIGH_IF_IT_GAINS &&
                             s.smallest_b[c] >= -MODERATE_MAGNITUDE && peak <= MODERATE_MAGNITUDE;
    s.level[c] = is_moderate ? LOW : s.level[c];
    set_first_exponent(s, c,
                       is_moderate || is_magnitude_of_zero(peak)
                           ? 0
                           : level_exponent(&s.level[c], peak, HIGH_LEVEL));
}

/* Takes note of a solved tile, and chooses the exponent at which it updates the rows below. */
INLINE void advance_column(struct columns s, int64_t c, struct magnitudes seen)
{
    const int64_t exponent = s.exponent[c];
    const int64_t headroom =
        smaller(seen.smallest, seen.smallest_nonzero) + exponent - SAFE_MAGNITUDE;
    s.headroom[c] = smaller(s.headroom[c], headroom);
    s.later_headroom[c] = smaller(s.later_headroom[c], s.flushed[c] ? headroom : NO_MAGNITUDE);
    s.started[c] |= !is_magnitude_of_zero(seen.peak);
    s.largest_x[c] = larger(s.largest_x[c], seen.largest_x);
    s.smallest_nonzero[c] = smaller(s.smallest_nonzero[c], seen.smallest_nonzero);

    int64_t level = s.level[c];
    const bool passed = seen.peak + exponent > (level == LOW ? LOW_CEILING : HIGH_CEILING);
    const int64_t lowered = level_exponent(&level, seen.peak, NEAR_CEILING);
    s.exponent[c] = passed ? lowered : exponent;
    s.level[c] |= passed ? level : 0;
}

/* advance.c: does that for the live columns of a tile, or marks them as OVERFLOWED. The extremes
 * are those of the columns from `first` up to `end`, and the others are zero. */
struct solved_tile {
    const struct extremes *extremes;
    const real *first_row;
    int64_t first, end, columns;
};

typedef void columns_advancer(const struct columns *s, const struct solved_tile *tile);
ONE_FOR_EACH_SET(columns_advancer, advance_columns)

/* False if every row has been large enough for underflow to be a mere roundoff. */
INLINE bool may_have_lost(struct columns s, int64_t c)
{
    return s.headroom[c] < 0 || s.later_headroom[c] < MAX_EXPONENT;
}

/* Rows at this exponent lose nothing that they would keep in the answer. */
INLINE int64_t top_exponent(struct columns s, int64_t c)
{
    return MAX_EXPONENT - 1 - s.largest_x[c];
}

#endif
