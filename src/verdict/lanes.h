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

#endif
