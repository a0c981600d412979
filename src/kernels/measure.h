/* Kernels that measure the entries of a matrix. */
#ifndef BLATRS_MEASURE_H
#define BLATRS_MEASURE_H

#include "kernels/kernels.h"
#include "simd/simd.h"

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

INLINE struct vector_range empty_range(void)
{
    return (struct vector_range){vec_splat(REAL_MAX), vec_splat(0), vec_splat(0)};
}

INLINE void widen_range_by_run(struct vector_range *range, const real *run, int64_t count,
                               ptrdiff_t ahead)
{
    for (int64_t i = 0; i < count; i += LANES) {
        prefetch(run, i + ahead);
        widen_range(range, vec_load_up_to(run + i, count - i));
    }
}

INLINE struct range over_all_lanes(const struct vector_range *seen)
{
    real smallest[LANES], largest[LANES];
    vec_store(smallest, seen->smallest);
    vec_store(largest, seen->largest);
    UNROLLED
    for (int half = LANES / 2; half > 0; half /= 2) {
        for (int i = 0; i < half; i++) {
            smallest[i] = real_min(smallest[i], smallest[i + half]);
            largest[i] = real_max(largest[i], largest[i + half]);
        }
    }
    return (struct range){smallest[0], largest[0], vec_sum(seen->poison) == 0};
}

static struct range range_of_triangle(const struct triangle *t)
{
    const struct const_block a = t->entries;
    const ptrdiff_t two_lines_on = 2 * (has_contiguous_columns(a) ? a.column_step : a.row_step);
    struct vector_range seen = empty_range();
    for (int64_t line = 0; line < t->order; line++) {
        const struct run run = off_diagonal_run(t, line);
        widen_range_by_run(&seen, run.lowest_address, run.count * PARTS, two_lines_on);
    }
    return over_all_lanes(&seen);
}

static struct range range_of_block(int64_t rows, int64_t columns, struct const_block a)
{
    if (a.row_step < 0)
        a = both_reversed(a, rows, columns);
    const bool by_columns = has_contiguous_columns(a);
    const ptrdiff_t step = by_columns ? a.column_step : a.row_step;
    struct vector_range seen = empty_range();
    for (int64_t line = 0; line < (by_columns ? columns : rows); line++)
        widen_range_by_run(&seen, a.at + line * step, (by_columns ? rows : columns) * PARTS,
                           2 * step);
    return over_all_lanes(&seen);
}

static void measure_one_column(int64_t rows, int64_t columns, struct const_block x,
                               const struct extremes *extremes)
{
    const struct range range = range_of_block(rows, columns, x);
    for (int part = 0; part < PARTS; part++) {
        extremes->largest[part] = range.largest;
        extremes->total[part] = range.finite ? 0 : (real)NAN;
        extremes->smallest_nonzero[part] = range.smallest_nonzero;
    }
}

static void measure_strips(int64_t rows, int64_t columns, struct const_block x,
                           const struct extremes *extremes)
{
    const int64_t rows_at_once = 16; /* they stay in cache from one vector to the next */
    for (int64_t first = 0; first < rows; first += rows_at_once) {
        for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES) {
            struct vector_range seen = empty_range();
            if (first > 0)
                seen = (struct vector_range){vec_load(extremes->smallest_nonzero + lane),
                                             vec_load(extremes->largest + lane),
                                             vec_load(extremes->total + lane)};
            for (int64_t row = first; row < smaller(rows, first + rows_at_once); row++)
                widen_range(&seen, vec_load(const_entry(x, row, 0) + lane));
            vec_store(extremes->smallest_nonzero + lane, seen.smallest);
            vec_store(extremes->largest + lane, seen.largest);
            vec_store(extremes->total + lane, seen.poison);
        }
    }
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
