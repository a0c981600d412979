/* The verdict on a column in each lane of a vector, with no survey. */
#ifndef BLATRS_VERDICT_LANES_H
#define BLATRS_VERDICT_LANES_H

#include "kernels/simd/simd.h"
#include "verdict/verdict.h"

/* For each lane: a sum that bounds x, and the smallest size that counts. */
struct lane_sizes {
    vec total, smallest;
};

/* If this holds, each of the columns stands by itself. */
INLINE bool all_lanes_stand(const struct limits *limits, struct lane_sizes x)
{
    return vec_is_at_most(x.total, vec_splat(limits->most)) &&
           (vec_is_at_most(vec_splat(limits->least), x.smallest) ||
            (limits->witness == UNDERFLOW_FLAG && !has_underflowed()));
}

/* Ground 2, for small triangles. If no entry is over m and no pivot under p, substitution amplifies
 * an error at most (1 + m / p)^(order - 1) / p times (Higham, Accuracy and Stability of Numerical
 * Algorithms, section 8.3). Here m and p are those of each lane, and 1 counts among the pivots. */
enum { RAISED_LANES_EXPONENT = MAX_EXPONENT * 5 / 8, MOST_LOSSES_IN_A_ROW = 1 << 9 };

INLINE vec bound_lane_amplification(int64_t order, vec largest_entry, vec least_pivot)
{
    const vec one = vec_splat(1), growth = vec_add(one, vec_divide(largest_entry, least_pivot));
    vec bound = vec_divide(one, vec_min(one, least_pivot));
    for (int64_t row = 1; row < order; row++)
        bound = vec_multiply(bound, growth);
    return bound;
}

INLINE bool hides_losses_when_raised(real amplification)
{
    return amplification <= power_of_two(RAISED_LANES_EXPONENT - DIGITS) / MOST_LOSSES_IN_A_ROW;
}

#endif
