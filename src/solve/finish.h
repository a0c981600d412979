/* What is left to do once a tier has solved for a column: its scale, and the ALPHA of ?TRSM.
 *
 * ALPHA's product with B could overflow or underflow where that with X does not,
 * and the other way round. So each tier applies it where it knows that neither can happen. */
#ifndef BLATRS_FINISH_H
#define BLATRS_FINISH_H

#include "solve/route.h"

/* alpha = digits 2^exponent. The digits are so small that no product overflows, and that rounding x
 * to a subnormal number before they multiply it does not show. */
enum { GUARD_BITS = 16 };

struct split_alpha {
    real digits[PARTS];
    int64_t exponent;
};

INLINE struct split_alpha split_alpha(const real *alpha)
{
    struct split_alpha split = {.exponent = magnitude((double)size_of(alpha)) + GUARD_BITS};
    copy_entry(split.digits, alpha);
    scale_entry(split.digits, scaling_by(-split.exponent));
    return split;
}

/* Whether the lesser of the digits could underflow. */
INLINE bool has_distant_parts(const real *alpha)
{
    const real lesser = real_min(real_abs(alpha[0]), real_abs(alpha[PARTS - 1]));
    return PARTS == 2 && lesser != 0 &&
           lesser / size_of(alpha) < power_of_two(MIN_EXPONENT + GUARD_BITS + 2);
}

/* finish.c: x = alpha x. If x is under Omega, nothing is lost on the way. */
void TYPED(multiply_by_alpha)(const real *alpha, struct block x, int64_t rows, int64_t columns);
/* Each takes the columns from `first` up to `end`. The second brings a direction's largest entry
 * into (1/2, 1], and needs contiguous columns. */
void TYPED(report_unscaled)(const struct problem *p, int64_t first, int64_t end);
void TYPED(normalise_directions)(const struct problem *p, int64_t first, int64_t end);

/* For those columns, once an attempt of the plain tier has solved for them. */
INLINE void finish_plain(const struct problem *p, enum attempt attempt, int64_t first, int64_t end)
{
    if (p->goal == DIRECTION)
        TYPED(normalise_directions)(p, first, end);
    else if (end - first > TINY_COLUMNS)
        TYPED(report_unscaled)(p, first, end);
    else
        for (int64_t c = 0; c < TINY_COLUMNS && first + c < end; c++)
            report_exponent(p, first + c, 0);
    if (p->alpha && first < end)
        TYPED(multiply_by_alpha)(p->alpha, block_from(p->b, 0, first), order_of(p), end - first);
    count_finished(attempt, end - first);
}

#endif
