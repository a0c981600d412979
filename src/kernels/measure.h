/* Kernels that measure the entries of a matrix. */
#ifndef BLATRS_MEASURE_H
#define BLATRS_MEASURE_H

#include "kernels/simd.h"

enum { CHAINS = 4 }; /* independent accumulators, which hide the latency of each */

struct vector_range {
    vec smallest, largest;
    vec poison; /* the sum of 0 times every entry: NaN unless all are finite */
};

INLINE void widen_range(struct vector_range *range, vec v)
{
    const vec zero = vec_splat(0), size = vec_size(v);
    range->poison = vec_add(range->poison, vec_multiply(v, zero));
    range->largest = vec_max(range->largest, size);
    range->smallest = vec_min(range->smallest, vec_if_less(zero, size, size, vec_splat(REAL_MAX)));
}

static struct range range_of_rows(const struct triangle *t, int64_t first_row)
{
    const struct const_block a = t->entries;
    const bool by_columns = has_contiguous_columns(a), reversed = a.row_step < 0;
    const ptrdiff_t two_lines_on = 2 * (by_columns ? a.column_step : a.row_step);
    struct vector_range seen = {vec_splat(REAL_MAX), vec_splat(0), vec_splat(0)};
    for (int64_t line = by_columns ? 0 : first_row; line < t->order; line++) {
        const int64_t first = by_columns ? larger(first_row, line + 1) : 0;
        const int64_t end = by_columns ? t->order : line, count = (end - first) * PARTS;
        if (count == 0)
            continue;
        const int64_t lowest = reversed ? end - 1 : first;
        const real *run = by_columns ? const_entry(a, lowest, line) : const_entry(a, line, lowest);
        for (int64_t i = 0; i < count; i += LANES) {
            prefetch(run, i + two_lines_on);
            widen_range(&seen, vec_load_up_to(run + i, count - i));
        }
    }

    real smallest[LANES], largest[LANES];
    vec_store(smallest, seen.smallest);
    vec_store(largest, seen.largest);
    struct range range = {REAL_MAX, 0, vec_sum(seen.poison) == 0};
    for (int i = 0; i < LANES; i++) {
        range.smallest_nonzero = real_min(range.smallest_nonzero, smallest[i]);
        range.largest = real_max(range.largest, largest[i]);
    }
    return range;
}

static real sum_of_magnitudes(int64_t count, const real *x)
{
    vec sum[CHAINS] = {vec_splat(0), vec_splat(0), vec_splat(0), vec_splat(0)};
    int64_t i = 0;
    for (; i + (int64_t)CHAINS * LANES <= count; i += (int64_t)CHAINS * LANES) {
        UNROLLED
        for (ptrdiff_t chain = 0; chain < CHAINS; chain++)
            sum[chain] = vec_add(sum[chain], vec_abs(vec_load(x + i + chain * LANES)));
    }
    for (; i < count; i += LANES)
        sum[0] = vec_add(sum[0], vec_abs(vec_load_up_to(x + i, count - i)));
    return vec_sum(vec_add(vec_add(sum[0], sum[1]), vec_add(sum[2], sum[3])));
}

#endif
