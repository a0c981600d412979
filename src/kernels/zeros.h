/* Kernels that look for zeros to skip. They stop at the first entry that is anything else, NaN
 * included, so dense input pays for one cache line. */
#ifndef BLATRS_ZEROS_H
#define BLATRS_ZEROS_H

#include "base/matrix.h"
#include "kernels/simd/simd.h"

INLINE bool is_zero_run(const real *run, int64_t count, ptrdiff_t ahead)
{
    vec bits = vec_splat(0);
    int64_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        prefetch(run, i + ahead);
        bits = vec_or(bits, vec_load(run + i));
    }
    return vec_is_zero(i < count ? vec_or(bits, vec_load_first(run + i, count - i)) : bits);
}

INLINE bool is_zero_part_of_column(struct const_block a, int64_t first, int64_t end, int64_t column)
{
    return is_zero_run(const_entry(a, a.row_step < 0 ? end - 1 : first, column),
                       (end - first) * PARTS, -2 * a.column_step);
}

static inline int64_t rows_in_use(int64_t rows, int64_t columns, struct const_block a)
{
    if (!has_contiguous_columns(a)) {
        const int64_t lowest = a.column_step < 0 ? columns - 1 : 0;
        while (rows > 0 && is_zero_run(const_entry(a, rows - 1, columns - 1), PARTS, 0) &&
               is_zero_run(const_entry(a, rows - 1, lowest), columns * PARTS, -2 * a.row_step))
            rows--;
        return rows;
    }
    /* In a band the last column reaches furthest. */
    int64_t used = 0;
    for (int64_t k = columns - 1; k >= 0 && used < rows; k--) {
        if (!is_zero_part_of_column(a, rows - 1, rows, k))
            return rows;
        if (is_zero_part_of_column(a, used, rows, k))
            continue;
        int64_t end = rows;
        while (end - VECTOR_ENTRIES > used &&
               is_zero_part_of_column(a, end - VECTOR_ENTRIES, end, k))
            end -= VECTOR_ENTRIES;
        used = end;
    }
    return used;
}

#endif
