/* Dividing a vector of numerators by pivots, and recording what came out. Where `pairs` is set,
 * two neighbouring lanes make a complex number. */
#ifndef BLATRS_QUOTIENT_H
#define BLATRS_QUOTIENT_H

#include "base/pivot.h"
#include "kernels/kernels.h"
#include "kernels/simd/simd.h"

struct vector_pivot {
    vec re, im, divisor;
};

INLINE struct vector_pivot in_all_lanes(struct pivot p)
{
    return (struct vector_pivot){vec_splat(p.re), vec_splat(p.im), vec_splat(p.divisor)};
}

/* v (re + i im) */
INLINE vec vec_complex_multiply(vec v, vec re, vec im)
{
    return vec_add(vec_multiply(v, re), vec_multiply(vec_rotate(v, rotation_signs(false)), im));
}

/* As turn_numerator does. */
INLINE vec turned(const bool pairs, vec r, struct vector_pivot pivot)
{
    return pairs ? vec_complex_multiply(r, pivot.re, pivot.im) : r;
}

INLINE vec divide_by(const bool pairs, vec r, struct vector_pivot pivot)
{
    return vec_divide(turned(pairs, r, pivot), pivot.divisor);
}

/* One vector of a struct extremes. */
struct vector_extremes {
    vec largest, total, smallest, smallest_nonzero;
};

INLINE struct vector_extremes load_extremes(struct extremes e, ptrdiff_t lane)
{
    return (struct vector_extremes){vec_load(e.largest + lane), vec_load(e.total + lane),
                                    vec_load(e.smallest + lane),
                                    vec_load(e.smallest_nonzero + lane)};
}

INLINE void store_extremes(struct extremes e, ptrdiff_t lane, struct vector_extremes seen)
{
    vec_store(e.largest + lane, seen.largest);
    vec_store(e.total + lane, seen.total);
    vec_store(e.smallest + lane, seen.smallest);
    vec_store(e.smallest_nonzero + lane, seen.smallest_nonzero);
}

INLINE struct vector_extremes no_extremes(void)
{
    return (struct vector_extremes){vec_splat(0), vec_splat(0), vec_splat(REAL_MAX),
                                    vec_splat(REAL_MAX)};
}

INLINE void clear_extremes(const struct extremes *extremes, int64_t columns)
{
    for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES)
        store_extremes(*extremes, lane, no_extremes());
}

INLINE vec min_unless_zero(vec least, vec size)
{
    return vec_min(least, vec_if_less(vec_splat(0), size, size, vec_splat(REAL_MAX)));
}

INLINE vec least_of_pair(const bool pairs, vec v)
{
    return pairs ? vec_min(v, vec_swap_pairs(v)) : v;
}

INLINE vec entry_size(const bool pairs, vec v)
{
    return pairs ? vec_max(vec_abs(v), vec_abs(vec_swap_pairs(v))) : vec_abs(v);
}

INLINE void include_sizes(struct vector_extremes *seen, vec v)
{
    const vec size = vec_abs(v);
    seen->total = vec_add(seen->total, size);
    seen->largest = vec_max(seen->largest, size);
    seen->smallest = vec_min(seen->smallest, size);
    seen->smallest_nonzero = min_unless_zero(seen->smallest_nonzero, size);
}

INLINE void record_row(const bool pairs, struct vector_extremes *seen, vec r, vec x)
{
    const vec zero = vec_splat(0), r_size = vec_abs(r), x_size = vec_abs(x);
    const vec sum = vec_add(r_size, x_size), size = vec_min(r_size, x_size);
    seen->total = vec_add(seen->total, pairs ? vec_add(sum, vec_swap_pairs(sum)) : sum);
    seen->largest = vec_max(seen->largest, entry_size(pairs, x));
    seen->smallest = vec_if_less(
        zero, seen->total, vec_min(seen->smallest, least_of_pair(pairs, size)), seen->smallest);
    seen->smallest_nonzero =
        least_of_pair(pairs, vec_if_less(zero, r_size, vec_min(seen->smallest_nonzero, size),
                                         seen->smallest_nonzero));
}

/* The same in half the time, if no row has a zero. The second function completes the record. */
INLINE void record_row_without_zeros(const bool pairs, struct vector_extremes *seen, vec r, vec x)
{
    const vec r_size = vec_abs(r), x_size = vec_abs(x), sum = vec_add(r_size, x_size);
    seen->total = vec_add(seen->total, pairs ? vec_add(sum, vec_swap_pairs(sum)) : sum);
    seen->largest = vec_max(seen->largest, x_size);
    seen->smallest = vec_min(seen->smallest, vec_min(r_size, x_size));
}

INLINE struct vector_extremes extremes_without_zeros(const bool pairs, struct vector_extremes seen)
{
    const vec smallest = least_of_pair(pairs, seen.smallest);
    return (struct vector_extremes){entry_size(pairs, seen.largest), seen.total, smallest,
                                    smallest};
}

#endif
