/* Dividing a vector of numerators by pivots, and recording what came out. Where `pairs` is set,
 * two neighbouring lanes make a complex number. */
#ifndef BLATRS_QUOTIENT_H
#define BLATRS_QUOTIENT_H

#include "core/pivot.h"
#include "kernels/kernels.h"
#include "simd/simd.h"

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

INLINE vec divide_by(const bool pairs, vec r, struct vector_pivot pivot)
{
    return vec_divide(pairs ? vec_complex_multiply(r, pivot.re, pivot.im) : r, pivot.divisor);
}

INLINE void clear_extremes(const struct extremes *extremes, int64_t columns)
{
    for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES) {
        vec_store(extremes->largest + lane, vec_splat(0));
        vec_store(extremes->total + lane, vec_splat(0));
        vec_store(extremes->smallest + lane, vec_splat(REAL_MAX));
        vec_store(extremes->smallest_nonzero + lane, vec_splat(REAL_MAX));
    }
}

/* Lowers the record to `size` in the lanes where `positive` is. */
INLINE void keep_smaller_where(vec positive, real *record, vec size)
{
    const vec old = vec_load(record);
    vec_store(record, vec_if_less(vec_splat(0), positive, vec_min(old, size), old));
}

INLINE void record_extremes(const bool pairs, struct extremes extremes, ptrdiff_t lane, vec r,
                            vec x)
{
    vec r_size = vec_abs(r), x_size = vec_abs(x);
    const vec total = vec_add(vec_load(extremes.total + lane), vec_add(r_size, x_size));
    vec_store(extremes.total + lane, total);
    if (pairs) {
        r_size = vec_max(r_size, vec_swap_pairs(r_size));
        x_size = vec_max(x_size, vec_swap_pairs(x_size));
    }
    vec_store(extremes.largest + lane, vec_max(vec_load(extremes.largest + lane), x_size));
    keep_smaller_where(total, extremes.smallest + lane, vec_min(r_size, x_size));
    keep_smaller_where(r_size, extremes.smallest_nonzero + lane, vec_min(r_size, x_size));
}

#endif
