/* Kernels on wide numbers. These are in double for every precision, so they leave the vectors to
 * the compiler. */
#ifndef BLATRS_KERNELS_WIDE_H
#define BLATRS_KERNELS_WIDE_H

#include "base/wide_number.h"
#include "kernels/kernels.h"
#include "kernels/simd/simd.h"

/* The lanes from `first` up to `end` come from a column, and the rest are zero. */
INLINE void gather(struct wide_vector *to, int64_t first, int64_t end, const real *column,
                   ptrdiff_t step)
{
    for (int part = 0; part < PARTS; part++) {
        UNROLLED
        for (int i = 0; i < WIDE_ROWS; i++)
            to[part].value[i] = i >= first && i < end ? (double)column[i * step + part] : 0;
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
            bits |= bits_of(v->value[i]);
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
            gather(&to[k * PARTS], 0, WIDE_ROWS, const_entry(a, 0, k), a.row_step);
        else
            gather(&to[k * PARTS], first, end, const_entry(a, 0, k), a.row_step);
    }
    if (from->columns != 1 && are_zero(to, from->columns * PARTS))
        return false;
    for (int64_t k = 0; k < from->columns * PARTS; k++) {
        const double sign = from->conjugate && k % PARTS == 1 ? -1 : 1;
#pragma omp simd
        for (int i = 0; i < WIDE_ROWS; i++) {
            to[k].value[i] *= sign;
            to[k].exponent[i] = split_exponent(&to[k].value[i]);
        }
    }
    return true;
}

/* Each row is summed at the exponent of its largest term, and a term that is less than 2^-1000 of
 * that one is dropped. Returns false if one may matter, because the others cancel. */
INLINE bool subtract_terms(const int depth, struct wide_vector *to, const struct wide_vector *from,
                           const struct wide_vector *restrict a, const struct wide_real *restrict x)
{
    int64_t cancels = 0;
#pragma omp simd reduction(| : cancels)
    for (int i = 0; i < WIDE_ROWS; i++) {
        double top = from->exponent[i];
        UNROLLED
        for (int k = 0; k < depth; k++)
            top = double_max(top, a[k].exponent[i] + x[k].exponent);
        double sum = from->value[i] * weight(from->exponent[i] - top);
        UNROLLED
        for (int k = 0; k < depth; k++)
            sum -= weight(a[k].exponent[i] + x[k].exponent - top) * (a[k].value[i] * x[k].value);
        const bool vanishes = sum == 0;
        const double change = depth > 1 ? split_exponent(&sum) : 0;
        cancels |= ((top > (double)MAGNITUDE_OF_ZERO / 2) & (change < -900)) ? 1 : 0;
        to->value[i] = sum;
        to->exponent[i] = vanishes ? (double)MAGNITUDE_OF_ZERO : top + change;
    }
    return !cancels;
}

static void wide_update(struct wide_vector *sum, int64_t depth, const struct wide_vector *a,
                        const struct wide_real *x)
{
    for (int64_t first = 0; first < depth; first += WIDE_ROWS) {
        const int64_t end = smaller(depth, first + WIDE_ROWS);
        struct wide_vector after;
        if (end - first == WIDE_ROWS &&
            subtract_terms(WIDE_ROWS, &after, sum, a + first, x + first))
            *sum = after;
        else
            for (int64_t k = first; k < end; k++)
                (void)subtract_terms(1, sum, sum, a + k, x + k);
    }
}

#endif
