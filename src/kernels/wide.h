/* Kernels on wide numbers. These are in double for every precision, so they leave the vectors to
 * the compiler. */
#ifndef BLATRS_KERNELS_WIDE_H
#define BLATRS_KERNELS_WIDE_H

#include "core/wide_number.h"
#include "kernels/kernels.h"
#include "simd/simd.h"

/* The lanes from `first` up to `end` come from a column, and the rest are zero. */
INLINE void gather(struct wide_vector *to, int64_t first, int64_t end, const real *column,
                   ptrdiff_t step)
{
    for (int part = 0; part < PARTS; part++) {
        UNROLLED
        for (int i = 0; i < WIDE_ROWS; i++)
            to->part[part][i] = i >= first && i < end ? (double)column[i * step + part] : 0;
    }
}

/* The lines of a block are too short for the hardware to follow. */
INLINE void prefetch_later_block(struct const_block a)
{
    const bool by_columns = has_contiguous_columns(a);
    const ptrdiff_t along = by_columns ? a.row_step : a.column_step;
    const ptrdiff_t across = by_columns ? a.column_step : a.row_step;
    for (ptrdiff_t line = 0; line < WIDE_ROWS; line++) {
        const ptrdiff_t start = line * across + a.column_step * 2 * WIDE_ROWS;
        UNROLLED
        for (ptrdiff_t i = 0; i <= WIDE_ROWS; i += LINE_REALS / PARTS)
            prefetch(a.at, start + smaller(i, WIDE_ROWS - 1) * along);
    }
}

INLINE bool are_zero(const struct wide_vector *vectors, int64_t count)
{
    for (const struct wide_vector *v = vectors; v < vectors + count; v++) {
        uint64_t bits = 0;
#pragma omp simd reduction(| : bits)
        for (int i = 0; i < WIDE_ROWS; i++)
            bits |= bits_of(v->part[0][i]) | bits_of(v->part[PARTS - 1][i]);
        if (bits << 1 != 0)
            return false;
    }
    return true;
}

static bool widen(const struct wide_source *from, struct wide_vector *to)
{
    const struct const_block a = from->entries;
    if (from->columns == WIDE_ROWS)
        prefetch_later_block(a);
    for (int64_t k = 0; k < from->columns; k++) {
        const int64_t first = k + from->nearest, end = smaller(from->rows, k + from->furthest + 1);
        if (first <= 0 && end == WIDE_ROWS)
            gather(&to[k], 0, WIDE_ROWS, const_entry(a, 0, k), a.row_step);
        else
            gather(&to[k], first, end, const_entry(a, 0, k), a.row_step);
    }
    if (from->columns != 1 && are_zero(to, from->columns))
        return false;
    const double sign = from->conjugate ? -1 : 1;
    for (struct wide_vector *v = to; v < to + from->columns; v++) {
#pragma omp simd
        for (int i = 0; i < WIDE_ROWS; i++) {
            if (PARTS == 2)
                v->part[PARTS - 1][i] *= sign;
            v->exponent[i] = split_exponent(&v->part[0][i], &v->part[PARTS - 1][i]);
        }
    }
    return true;
}

/* Each row is summed at the exponent of its largest term, and a term that is less than 2^-1000 of
 * that one is dropped. Returns false if one may matter, because the others cancel. */
INLINE bool subtract_terms(const int depth, struct wide_vector *to, const struct wide_vector *from,
                           const struct wide_vector *restrict a,
                           const struct wide_number *restrict x)
{
    int64_t cancels = 0;
#pragma omp simd reduction(| : cancels)
    for (int i = 0; i < WIDE_ROWS; i++) {
        double top = from->exponent[i];
        UNROLLED
        for (int k = 0; k < depth; k++)
            top = double_max(top, a[k].exponent[i] + x[k].exponent);
        const double kept = weight(from->exponent[i] - top);
        double sum_re = from->part[0][i] * kept, sum_im = from->part[PARTS - 1][i] * kept;
        UNROLLED
        for (int k = 0; k < depth; k++) {
            const double w = weight(a[k].exponent[i] + x[k].exponent - top);
            const double re = a[k].part[0][i], im = a[k].part[PARTS - 1][i];
            const double x_re = x[k].part[0], x_im = x[k].part[PARTS - 1];
            sum_re -= w * (PARTS == 2 ? re * x_re - im * x_im : re * x_re);
            sum_im -= w * (re * x_im + im * x_re);
        }
        sum_im = PARTS == 2 ? sum_im : sum_re;
        const bool vanishes = (sum_re == 0) & (sum_im == 0);
        const double change = depth > 1  ? split_exponent(&sum_re, &sum_im)
                              : vanishes ? (double)MAGNITUDE_OF_ZERO
                                         : 0;
        cancels |= ((top > (double)MAGNITUDE_OF_ZERO / 2) & (change < -900)) ? 1 : 0;
        to->part[PARTS - 1][i] = sum_im;
        to->part[0][i] = sum_re;
        to->exponent[i] = vanishes ? (double)MAGNITUDE_OF_ZERO : top + change;
    }
    return !cancels;
}

static void wide_update(struct wide_vector *sum, int64_t depth, const struct wide_vector *a,
                        const struct wide_number *x)
{
    struct wide_vector after;
    if (depth == WIDE_ROWS && subtract_terms(WIDE_ROWS, &after, sum, a, x))
        *sum = after;
    else
        for (int64_t k = 0; k < depth; k++)
            (void)subtract_terms(1, sum, sum, a + k, x + k);
}

#endif
