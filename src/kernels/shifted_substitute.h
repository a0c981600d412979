/* Unguarded substitution in a diagonal tile whose pivots differ from column to column. */
#ifndef BLATRS_SHIFTED_SUBSTITUTE_H
#define BLATRS_SHIFTED_SUBSTITUTE_H

#include "kernels/quotient.h"
#include "kernels/strip_update.h"

/* A number for each column of a vector. `im` is unused unless the lanes are pairs. */
struct lane_number {
    vec re, im;
};

INLINE struct lane_number real_number(real value)
{
    return (struct lane_number){vec_splat(value), vec_splat(0)};
}

INLINE vec lane_size(const bool pairs, struct lane_number d)
{
    return pairs ? vec_add(vec_abs(d.re), vec_abs(d.im)) : vec_abs(d.re);
}

INLINE struct lane_number if_less(vec a, vec b, struct lane_number then, struct lane_number other)
{
    return (struct lane_number){vec_if_less(a, b, then.re, other.re),
                                vec_if_less(a, b, then.im, other.im)};
}

INLINE vec times(const bool pairs, vec v, struct lane_number d)
{
    return pairs ? vec_complex_multiply(v, d.re, d.im) : vec_multiply(v, d.re);
}

INLINE struct lane_number product(const bool pairs, struct lane_number a, struct lane_number b)
{
    if (!pairs)
        return (struct lane_number){vec_multiply(a.re, b.re), a.im};
    return (struct lane_number){vec_subtract(vec_multiply(a.re, b.re), vec_multiply(a.im, b.im)),
                                vec_add(vec_multiply(a.re, b.im), vec_multiply(a.im, b.re))};
}

INLINE struct lane_number shifted_pivot(const struct triangle *t, int64_t row,
                                        const struct lane_shifts *shifts, ptrdiff_t lane)
{
    const real *d = const_entry(t->entries, row, row);
    const real im = PARTS == 1 ? 0 : t->conjugate ? -d[PARTS - 1] : d[PARTS - 1];
    return (struct lane_number){vec_subtract(vec_splat(d[0]), vec_load(shifts->re + lane)),
                                vec_subtract(vec_splat(im), vec_load(shifts->im + lane))};
}

/* As complex_pivot does, after raising what is less than `least`. */
INLINE struct vector_pivot as_divisor(const bool pairs, struct lane_number d, vec least)
{
    const vec zero = vec_splat(0), one = vec_splat(1);
    d = if_less(lane_size(pairs, d), least, (struct lane_number){least, zero}, d);
    struct vector_pivot p = {one, zero, d.re};
    if (pairs) {
        const vec re_size = vec_abs(d.re), im_size = vec_abs(d.im);
        const struct lane_number sorted =
            if_less(re_size, im_size, (struct lane_number){d.im, d.re}, d);
        const vec ratio = vec_divide(sorted.im, sorted.re);
        p.re = vec_if_less(re_size, im_size, ratio, one);
        p.im = vec_subtract(zero, vec_if_less(re_size, im_size, one, ratio));
        p.divisor = vec_add(sorted.re, vec_multiply(sorted.im, ratio));
    }
    p.divisor = vec_if_less(vec_abs(p.divisor), vec_splat(2 * LEAST_PIVOT), vec_splat((real)NAN),
                            vec_multiply_add(p.divisor, zero, p.divisor));
    return p;
}

/* Rows `row` and `row` + 1 by elimination, each lane with its own choice of the leading row. */
INLINE void solve_double_pivot(const bool pairs, const struct triangle *t, int64_t row,
                               const struct lane_shifts *shifts, ptrdiff_t lane, const vec r[2],
                               vec x[2])
{
    const struct lane_number m00 = shifted_pivot(t, row, shifts, lane),
                             m01 = real_number(*const_entry(t->entries, row, row + 1)),
                             m10 = real_number(*const_entry(t->entries, row + 1, row)),
                             m11 = shifted_pivot(t, row + 1, shifts, lane);
    const vec above = lane_size(pairs, m00), below = vec_abs(m10.re);
    const vec least = vec_load(shifts->least + lane);
    const struct lane_number beside = if_less(above, below, m11, m01),
                             under = if_less(above, below, m00, m10),
                             corner = if_less(above, below, m01, m11);
    const vec leading = vec_if_less(above, below, r[1], r[0]),
              trailing = vec_if_less(above, below, r[0], r[1]);

    const struct vector_pivot first = as_divisor(pairs, if_less(above, below, m10, m00), least);
    struct lane_number factor = product(pairs, under, (struct lane_number){first.re, first.im});
    factor.re = vec_divide(factor.re, first.divisor);
    factor.im = pairs ? vec_divide(factor.im, first.divisor) : factor.im;
    const struct lane_number fill = product(pairs, factor, beside);
    const struct lane_number last = {vec_subtract(corner.re, fill.re),
                                     vec_subtract(corner.im, fill.im)};
    x[1] = divide_by(pairs, vec_subtract(trailing, times(pairs, leading, factor)),
                     as_divisor(pairs, last, least));
    x[0] = divide_by(pairs, vec_subtract(leading, times(pairs, x[1], beside)), first);
}

/* Row `row` of X, less the terms of the solved rows from `first` up to `end`. */
INLINE vec numerator(const struct triangle *t, struct block x, int64_t row, int64_t first,
                     int64_t end, ptrdiff_t lane)
{
    vec r = vec_load(entry(x, row, 0) + lane);
    for (int64_t k = first; k < end; k++) {
        const real *a = const_entry(t->entries, row, k);
        const vec solved = vec_load(entry(x, k, 0) + lane);
        r = vec_multiply_add(vec_splat(-a[0]), solved, r);
        if (PARTS == 2)
            r = vec_multiply_add(vec_splat(-a[PARTS - 1]),
                                 vec_rotate(solved, rotation_signs(t->conjugate)), r);
    }
    return r;
}

/* The rows from `first` up to `end`, whose terms from earlier rows are already subtracted. */
INLINE void divide_rows(const bool pairs, const struct triangle *t, int64_t first, int64_t end,
                        int64_t columns, struct block x, struct extremes extremes,
                        struct lane_shifts shifts)
{
    for (int64_t row = first; row < end;) {
        const int rows = row + 1 < end && starts_double_pivot(t, row) ? 2 : 1;
        for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES) {
            vec r[2], solved[2];
            struct vector_extremes seen = load_extremes(extremes, lane);
            r[0] = numerator(t, x, row, first, row, lane);
            if (rows == 2) {
                r[1] = numerator(t, x, row + 1, first, row, lane);
                solve_double_pivot(pairs, t, row, &shifts, lane, r, solved);
                record_row(pairs, &seen, r[1], solved[1]);
                vec_store(entry(x, row + 1, 0) + lane, solved[1]);
            } else {
                solved[0] = divide_by(pairs, r[0],
                                      as_divisor(pairs, shifted_pivot(t, row, &shifts, lane),
                                                 vec_load(shifts.least + lane)));
            }
            record_row(pairs, &seen, r[0], solved[0]);
            store_extremes(extremes, lane, seen);
            vec_store(entry(x, row, 0) + lane, solved[0]);
        }
        row += rows;
    }
}

static void substitute_shifted(const struct triangle *given, int64_t columns, struct block x,
                               struct block saved, const struct extremes *extremes,
                               const struct lane_shifts *shifts)
{
    const struct triangle t = *given;
    const struct update earlier_rows = {
        .c = x, .a = t.entries, .x = as_const(x), .columns = columns, .conjugate = t.conjugate};
    const struct lookahead ahead = lookahead_for(t.entries);
    clear_extremes(extremes, columns);
    for (int64_t first = 0, end; first < t.order; first = end) {
        end = cut_at(&t, first + BLOCK_ROWS);
        for (int64_t row = first; row < end; row++)
            for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES)
                vec_store(entry(saved, row, 0) + lane, vec_load(entry(x, row, 0) + lane));
        if (first > 0)
            update_pass(&earlier_rows, first, end, 0, first, &ahead);
        if (PARTS == 2 || shifts->paired)
            divide_rows(true, &t, first, end, columns, x, *extremes, *shifts);
        else
            divide_rows(false, &t, first, end, columns, x, *extremes, *shifts);
    }
}

#endif
