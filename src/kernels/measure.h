/* Kernels that measure the entries of a matrix. */
#ifndef BLATRS_MEASURE_H
#define BLATRS_MEASURE_H

#include "kernels/quotient.h"

enum { CHAINS = 4 }; /* independent accumulators, which hide the latency of each */

struct vector_range {
    vec smallest, largest;
    vec poison; /* the sum of 0 times every entry: NaN unless all are finite */
};

#define EMPTY_RANGE ((struct vector_range){vec_splat(REAL_MAX), vec_splat(0), vec_splat(0)})

INLINE void widen_range_by_run(struct vector_range *range, const real *run, int64_t count,
                               ptrdiff_t ahead)
{
    for (int64_t i = 0; i < count; i += LANES) {
        const vec v = vec_load_up_to(run + i, count - i), size = vec_abs(v);
        prefetch(run, i + ahead);
        range->poison = vec_add(range->poison, vec_multiply(v, vec_splat(0)));
        range->largest = vec_max(range->largest, size);
        range->smallest = min_unless_zero(range->smallest, size);
    }
}

enum extreme { SMALLEST, LARGEST };

INLINE real extreme_lane(const enum extreme which, vec v)
{
    real lane[LANES];
    vec_store(lane, v);
    UNROLLED
    for (int half = LANES / 2; half > 0; half /= 2) {
        UNROLLED
        for (int i = 0; i < half; i++)
            lane[i] = which == LARGEST ? real_max(lane[i], lane[i + half])
                                       : real_min(lane[i], lane[i + half]);
    }
    return lane[0];
}

INLINE struct range over_all_lanes(const struct vector_range *seen)
{
    return (struct range){extreme_lane(SMALLEST, seen->smallest),
                          extreme_lane(LARGEST, seen->largest), vec_sum(seen->poison) == 0};
}

static struct range range_of_triangle(const struct triangle *t)
{
    const struct const_block a = t->entries;
    const ptrdiff_t two_lines_on = 2 * (has_contiguous_columns(a) ? a.column_step : a.row_step);
    struct vector_range seen = EMPTY_RANGE;
    for (int64_t line = 0; line < t->order; line++) {
        const struct run run = off_diagonal_run(t, line);
        widen_range_by_run(&seen, run.lowest_address, run.count * PARTS, two_lines_on);
    }
    return over_all_lanes(&seen);
}

static struct range range_of_block(int64_t rows, int64_t columns, struct const_block a)
{
    a = a.row_step < 0 ? const_rows_reversed(a, rows) : a;
    a = a.column_step < 0 ? transposed(const_rows_reversed(transposed(a), columns)) : a;
    const bool by_columns = has_contiguous_columns(a);
    const ptrdiff_t step = by_columns ? a.column_step : a.row_step;
    struct vector_range seen = EMPTY_RANGE;
    for (int64_t line = 0; line < (by_columns ? columns : rows); line++)
        widen_range_by_run(&seen, a.at + line * step, (by_columns ? rows : columns) * PARTS,
                           2 * step);
    return over_all_lanes(&seen);
}

INLINE void measure_more_rows(int64_t rows, struct const_block x, const struct extremes *extremes,
                              bool continues)
{
    const real *lowest = const_entry(x, x.row_step < 0 ? rows - 1 : 0, 0);
    struct vector_extremes seen = no_extremes();
    if (continues)
        seen = (struct vector_extremes){vec_splat(*extremes->largest), vec_splat(*extremes->total),
                                        vec_splat(*extremes->smallest),
                                        vec_splat(*extremes->smallest_nonzero)};
    int64_t i = 0;
    for (; i + LANES <= rows * PARTS; i += LANES)
        include_sizes(&seen, vec_load(lowest + i));
    real largest = extreme_lane(LARGEST, seen.largest),
         smallest = extreme_lane(SMALLEST, seen.smallest),
         smallest_nonzero = extreme_lane(SMALLEST, seen.smallest_nonzero),
         total = vec_sum(seen.total);
    for (; i < rows * PARTS; i++) {
        const real size = real_abs(lowest[i]);
        total += size;
        largest = real_max(largest, size);
        smallest = real_min(smallest, size);
        smallest_nonzero = size > 0 ? real_min(smallest_nonzero, size) : smallest_nonzero;
    }
    for (int part = 0; part < PARTS; part++) {
        extremes->total[part] = total;
        extremes->largest[part] = largest;
        extremes->smallest[part] = smallest;
        extremes->smallest_nonzero[part] = smallest_nonzero;
    }
}

static void measure_one_column(int64_t rows, int64_t columns, struct const_block x,
                               const struct extremes *extremes)
{
    measure_more_rows(rows * columns, x, extremes, false);
}

/* Gives both lanes of a complex column the same. */
INLINE struct vector_extremes of_whole_entries(struct vector_extremes seen)
{
    if (PARTS == 1)
        return seen;
    return (struct vector_extremes){
        vec_size(seen.largest), vec_add(seen.total, vec_swap_pairs(seen.total)),
        least_of_pair(true, seen.smallest), least_of_pair(true, seen.smallest_nonzero)};
}

/* For contiguous rows. They are copied on the way, unless `to` is null. */
INLINE void measure_rows(int64_t rows, int64_t columns, struct const_block x,
                         struct extremes extremes, bool continues, const struct block *to)
{
    const int64_t rows_at_once = to ? 8 : 16; /* they stay in cache from one vector to the next */
    for (int64_t first = 0; first < rows; first += rows_at_once) {
        const int64_t end = smaller(rows, first + rows_at_once);
        for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES) {
            struct vector_extremes seen =
                continues || first > 0 ? load_extremes(extremes, lane) : no_extremes();
            for (int64_t row = first; row < end; row++) {
                const vec v = vec_load(const_entry(x, row, 0) + lane);
                include_sizes(&seen, v);
                if (to)
                    vec_store(entry(*to, row, 0) + lane, vec_add(v, vec_splat(0)));
            }
            store_extremes(extremes, lane, end == rows ? of_whole_entries(seen) : seen);
        }
    }
}

static void measure_strips(int64_t rows, int64_t columns, struct const_block x,
                           const struct extremes *extremes)
{
    measure_rows(rows, columns, x, *extremes, false, NULL);
}

static real largest_magnitude(int64_t count, const real *x)
{
    vec even = vec_splat(0), odd = even;
    int64_t i = 0;
    for (; i + 2 * (int64_t)LANES <= count; i += 2 * (int64_t)LANES) {
        even = vec_max(even, vec_abs(vec_load(x + i)));
        odd = vec_max(odd, vec_abs(vec_load(x + i + LANES)));
    }
    for (; i < count; i += LANES)
        even = vec_max(even, vec_abs(vec_load_up_to(x + i, count - i)));
    return extreme_lane(LARGEST, vec_max(even, odd));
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
