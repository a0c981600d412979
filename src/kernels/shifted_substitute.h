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

/* With no arithmetic, which would flush a subnormal number to zero. */
INLINE vec larger_part(const bool pairs, struct lane_number d)
{
    return pairs ? vec_max(vec_abs(d.re), vec_abs(d.im)) : vec_abs(d.re);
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

/* As pivot_of does, after raising what is less than `least`. */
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

/* v d, where d is no entry of T. So nothing else would tell that the product has underflowed. A NaN
 * must not erase the record, since it is discarded where the numerators are zero. */
INLINE vec recorded_product(const bool pairs, struct vector_extremes *seen, vec v,
                            struct lane_number d)
{
    const vec result = times(pairs, v, d), least = seen->smallest_nonzero;
    const vec size = entry_size(pairs, result);
    seen->smallest_nonzero =
        vec_if_less(vec_splat(0), vec_min(entry_size(pairs, v), larger_part(pairs, d)),
                    vec_if_less(size, least, size, least), least);
    return result;
}

/* Rows `row` and `row` + 1 by elimination, each lane with its own choice of the leading row. That
 * choice, and what a tiny pivot is raised to, are the same however the block is graded: `mean` is
 * the geometric mean of its entries off the diagonal. Where no pivot is raised, a block that may be
 * singular gives NaN. */
INLINE void solve_pivot_2x2(const bool pairs, const bool raises, const struct triangle *t,
                            int64_t row, real mean, const struct lane_shifts *shifts,
                            ptrdiff_t lane, const vec r[2], vec x[2], struct vector_extremes *seen)
{
    const struct lane_number m00 = shifted_pivot(t, row, shifts, lane),
                             m01 = real_number(*const_entry(t->entries, row, row + 1)),
                             m10 = real_number(*const_entry(t->entries, row + 1, row)),
                             m11 = shifted_pivot(t, row + 1, shifts, lane);
    const vec least = vec_load(shifts->least + lane);
    const vec upper = lane_size(pairs, m00), lower = lane_size(pairs, m11), below = vec_splat(mean);
    const vec above =
        raises ? vec_max(upper, least)
               : vec_multiply(vec_divide(vec_max(upper, lower), below), vec_min(upper, lower));
    const vec least_first = vec_if_less(above, below, vec_splat(0), least);
    const vec least_last =
        vec_if_less(above, below, vec_multiply(vec_abs(m01.re), vec_splat(shifts->ulp)), least);
    const struct lane_number beside = if_less(above, below, m11, m01),
                             under = if_less(above, below, m00, m10),
                             corner = if_less(above, below, m01, m11);
    const vec leading = vec_if_less(above, below, r[1], r[0]),
              trailing = vec_if_less(above, below, r[0], r[1]);

    const struct vector_pivot first =
        as_divisor(pairs, if_less(above, below, m10, m00), least_first);
    struct lane_number factor = product(pairs, under, (struct lane_number){first.re, first.im});
    factor.re = vec_divide(factor.re, first.divisor);
    factor.im = pairs ? vec_divide(factor.im, first.divisor) : factor.im;
    /* A multiplier that underflow has spoilt must show, as a bad pivot does. */
    const vec under_size = larger_part(pairs, under);
    factor.re = vec_if_less(vec_min(under_size, lane_size(pairs, factor)), vec_splat(LEAST_PIVOT),
                            vec_if_less(vec_splat(0), under_size, vec_splat((real)NAN), factor.re),
                            factor.re);
    const struct lane_number fill = product(pairs, factor, beside);
    struct lane_number last = {vec_subtract(corner.re, fill.re), vec_subtract(corner.im, fill.im)};
    if (!raises)
        last.re = vec_if_less(lane_size(pairs, last),
                              vec_multiply(lane_size(pairs, fill), vec_splat(32 * shifts->ulp)),
                              vec_splat((real)NAN), last.re);
    x[1] = divide_by(pairs, vec_subtract(trailing, recorded_product(pairs, seen, leading, factor)),
                     as_divisor(pairs, last, raises ? least_last : least));
    x[0] =
        divide_by(pairs, vec_subtract(leading, recorded_product(pairs, seen, x[1], beside)), first);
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

/* v, but zero in the lanes where `size` is. That may be NaN. */
INLINE vec unless_zero(vec size, vec v)
{
    return vec_if_less(size, vec_splat(REAL_LIMIT(TRUE_MIN)), vec_splat(0), v);
}

/* The parts of an entry do not count. */
INLINE void record_entries(const bool pairs, struct vector_extremes *seen, vec r, vec x)
{
    record_row(pairs, seen, entry_size(pairs, r), entry_size(pairs, x));
    if (pairs) /* a size can miss a NaN */
        seen->total =
            vec_add(seen->total, vec_multiply(vec_add(x, vec_swap_pairs(x)), vec_splat(0)));
}

/* 1 where a and b differ, and else 0. */
INLINE vec differ(real a, vec b)
{
    const vec one = vec_splat(1);
    return vec_if_less(vec_splat(a), b, one, vec_if_less(b, vec_splat(a), one, vec_splat(0)));
}

/* r / (d - shift), where each part of a complex quotient counts. A pivot whose lesser part or ratio
 * has underflowed must show, as a bad one does. */
INLINE vec divide_by_parts(const struct triangle *t, int64_t row, const struct lane_shifts *shifts,
                           ptrdiff_t lane, vec r, real perturbation, struct vector_extremes *seen)
{
    const real *given = const_entry(t->entries, row, row);
    const struct lane_number d = shifted_pivot(t, row, shifts, lane);
    struct vector_pivot p = as_divisor(PARTS == 2, d, vec_splat(0));
    if (PARTS == 2) {
        const vec zero = vec_splat(0), ratio = vec_min(vec_abs(p.re), vec_abs(p.im));
        const vec has_both = vec_min(differ(given[0], vec_load(shifts->re + lane)),
                                     differ(t->conjugate ? -given[PARTS - 1] : given[PARTS - 1],
                                            vec_load(shifts->im + lane)));
        p.divisor = vec_if_less(ratio, vec_multiply(has_both, vec_splat(REAL_MIN)),
                                vec_splat((real)NAN), p.divisor);
        /* No survey of T knows this ratio. */
        const vec least = seen->smallest_nonzero, size = vec_abs(r);
        seen->smallest_nonzero = vec_if_less(zero, vec_min(size, ratio),
                                             vec_min(least, vec_multiply(size, ratio)), least);
    }
    r = turned(PARTS == 2, r, p);
    const vec x = vec_multiply(vec_divide(r, p.divisor), vec_splat(perturbation));
    record_row(PARTS == 2, seen, r, x);
    return x;
}

/* The rows from `first` up to `end`, whose terms from earlier rows are already subtracted. */
static void divide_solution_rows(const struct triangle *t, int64_t first, int64_t end,
                                 const struct substitution *s)
{
    const struct block x = s->x;
    const struct extremes extremes = s->extremes;
    const struct lane_shifts shifts = s->shifts;
    const int64_t columns = s->columns;
    for (int64_t row = first; row < end; row++) {
        const real perturbation = s->perturbation ? s->perturbation[row] : 1;
        for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES) {
            struct vector_extremes seen = load_extremes(extremes, lane);
            const vec r = numerator(t, x, row, first, row, lane);
            vec_store(entry(x, row, 0) + lane,
                      divide_by_parts(t, row, &shifts, lane, r, perturbation, &seen));
            store_extremes(extremes, lane, seen);
        }
    }
}

/* The same by whole entries, and with pivots of order 2. In an eigenvector a numerator of zero
 * gives zero, whatever its pivot. */
INLINE void divide_whole_entries(const bool pairs, const bool is_eigenvector,
                                 const struct triangle *t, int64_t first, int64_t end,
                                 const struct substitution *s)
{
    const struct block x = s->x;
    const struct extremes extremes = s->extremes;
    const struct lane_shifts shifts = s->shifts;
    const real *perturbation = s->perturbation;
    const int64_t columns = s->columns;
    for (int64_t row = first; row < end;) {
        const int rows = row + 1 < end && starts_pivot_2x2(t, row) ? 2 : 1;
        const real mean =
            rows == 1 ? 0
                      : REAL_MATH(sqrt)(real_abs(*const_entry(t->entries, row, row + 1))) *
                            REAL_MATH(sqrt)(real_abs(*const_entry(t->entries, row + 1, row)));
        for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES) {
            vec r[2], solved[2];
            struct vector_extremes seen = load_extremes(extremes, lane);
            r[0] = numerator(t, x, row, first, row, lane);
            r[1] = rows == 2 ? numerator(t, x, row + 1, first, row, lane) : r[0];
            /* Half of the divisions of a small form are among the leading zeros of its vectors. */
            if (is_eigenvector && vec_is_zero(vec_or(vec_or(r[0], r[1]), seen.total)))
                continue;
            const vec given = vec_or(vec_abs(r[0]), vec_abs(r[1]));
            const vec any = !is_eigenvector ? vec_splat(1)
                            : pairs         ? vec_or(given, vec_swap_pairs(given))
                                            : given;
            if (rows == 2) {
                solve_pivot_2x2(pairs, is_eigenvector, t, row, mean, &shifts, lane, r, solved,
                                &seen);
                solved[1] = unless_zero(any, solved[1]);
                solved[0] = unless_zero(any, solved[0]);
                if (perturbation)
                    solved[1] = vec_multiply(solved[1], vec_splat(perturbation[row + 1]));
                /* Either numerator may be that of either quotient. */
                const vec larger_r =
                    vec_if_less(entry_size(pairs, r[0]), entry_size(pairs, r[1]), r[1], r[0]);
                record_entries(pairs, &seen, larger_r, solved[1]);
                record_entries(pairs, &seen, larger_r, solved[0]);
                record_entries(pairs, &seen, r[1], solved[1]);
                vec_store(entry(x, row + 1, 0) + lane, solved[1]);
            } else {
                solved[0] = divide_by(pairs, r[0],
                                      as_divisor(pairs, shifted_pivot(t, row, &shifts, lane),
                                                 vec_load(shifts.least + lane)));
            }
            solved[0] = unless_zero(any, solved[0]);
            if (perturbation)
                solved[0] = vec_multiply(solved[0], vec_splat(perturbation[row]));
            record_entries(pairs, &seen, r[0], solved[0]);
            store_extremes(extremes, lane, seen);
            vec_store(entry(x, row, 0) + lane, solved[0]);
        }
        row += rows;
    }
}

static void substitute_shifted(const struct substitution *s)
{
    const struct triangle t = *s->t;
    const struct block x = s->x, saved = s->saved;
    const int64_t columns = s->columns;
    const struct update earlier_rows = {
        .c = x, .a = t.entries, .x = as_const(x), .columns = columns, .conjugate = t.conjugate};
    const struct lookahead ahead = lookahead_for(t.entries);
    clear_extremes(&s->extremes, columns);
    for (int64_t first = 0, end, zeros = 0; first < t.order; first = end) {
        end = cut_at(&t, first + BLOCK_ROWS);
        vec bits = vec_splat(0);
        for (int64_t row = first; row < end; row++) {
            for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES) {
                const vec given = vec_load(entry(x, row, 0) + lane);
                vec_store(entry(saved, row, 0) + lane, given);
                bits = vec_or(bits, given);
            }
        }
        if (zeros == first && s->shifts.for_eigenvectors && vec_is_zero(bits)) {
            zeros = end;
            continue;
        }
        if (first > zeros)
            update_pass(&earlier_rows, first, end, zeros, first - zeros, &ahead);
        if (!s->shifts.for_eigenvectors && PARTS == 1 && s->shifts.paired)
            divide_whole_entries(true, false, &t, first, end, s);
        else if (!s->shifts.for_eigenvectors)
            divide_solution_rows(&t, first, end, s);
        else if (PARTS == 2 || s->shifts.paired)
            divide_whole_entries(true, true, &t, first, end, s);
        else
            divide_whole_entries(false, true, &t, first, end, s);
    }
}

#endif
