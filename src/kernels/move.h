/* Kernels that copy a block, transpose it, or scale it as a whole or by columns. */
#ifndef BLATRS_MOVE_H
#define BLATRS_MOVE_H

#include "kernels/kernels.h"
#include "kernels/transpose.h"

/* Whole lines of a panel move fastest, but more than 8 columns could overfill a set of the cache.
 */
enum {
    VECTORS_MOVED = sizeof(vec) < CACHE_LINE && VECTOR_ENTRIES < 8 ? 2 : 1,
    COLUMNS_MOVED = VECTORS_MOVED * VECTOR_ENTRIES
};

INLINE vec load_without_negative_zeros(const real *p, int64_t count)
{
    return vec_add(vec_load_up_to(p, count), vec_splat(0));
}

/* A line is a run of entries that are contiguous in memory: a row or a column. */
INLINE void copy_lines(int64_t lines, int64_t length, real *to, ptrdiff_t to_step, const real *from,
                       ptrdiff_t from_step)
{
    const int64_t count = length * PARTS;
    for (int64_t line = 0; line < lines; line++)
        for (int64_t i = 0; i < count; i += LANES)
            vec_store_up_to(to + line * to_step + i,
                            load_without_negative_zeros(from + line * from_step + i, count - i),
                            count - i);
}

static void copy_block(int64_t rows, int64_t columns, struct block to, struct const_block from)
{
    if (from.row_step < 0) {
        to = rows_reversed(to, rows);
        from = const_rows_reversed(from, rows);
    }
    if (from.row_step == PARTS && to.row_step == PARTS) {
        copy_lines(columns, rows, to.at, to.column_step, from.at, from.column_step);
        return;
    }
    if (from.column_step == PARTS && to.column_step == PARTS) {
        copy_lines(rows, columns, to.at, to.row_step, from.at, from.row_step);
        return;
    }
    const bool from_columns = from.row_step == PARTS && to.column_step == PARTS;
    const int64_t run = rows_transposed_at_once(columns);
    for (int64_t row = 0, count; row < rows; row += count) {
        count = rows - row < 2 * run ? rows - row : run;
        int64_t column = 0;
        for (; !from_columns && count >= PIECE_ENTRIES && column + COLUMNS_MOVED <= columns;
             column += COLUMNS_MOVED) {
            vectors_to_columns(VECTORS_MOVED, true, count, VECTOR_ENTRIES,
                               block_from(to, row, column), const_block_from(from, row, column));
        }
        for (; column < columns; column += VECTOR_ENTRIES) {
            const struct block target = block_from(to, row, column);
            const struct const_block source = const_block_from(from, row, column);
            if (columns - column < VECTOR_ENTRIES || count < PIECE_ENTRIES)
                copy_entries(count, columns - column, target, source);
            else if (from_columns)
                columns_to_vectors(1, (struct vector_extremes[]){no_extremes()}, count,
                                   VECTOR_ENTRIES, target, source);
            else
                vectors_to_columns(1, false, count, VECTOR_ENTRIES, target, source);
        }
    }
}

/* For up to a vector. */
INLINE void multiply_run(real *run, int64_t count, vec re, vec im)
{
    const vec v = vec_load_up_to(run, count);
    const vec product = PARTS == 2 ? vec_multiply_add(v, re, vec_multiply(vec_swap_pairs(v), im))
                                   : vec_multiply(v, re);
    vec_store_up_to(run, vec_add(product, vec_splat(0)), count);
}

static void multiply_entries(int64_t rows, int64_t columns, struct block x, const real *factor)
{
    if (rows == 0)
        return;
    x = rows_ascending(x, rows);
    const bool by_columns = x.row_step == PARTS;
    const ptrdiff_t step = by_columns ? x.column_step : x.row_step;
    int64_t lines = by_columns ? columns : rows, count = (by_columns ? rows : columns) * PARTS;
    if (step == count) {
        count *= lines;
        lines = 1;
    }
    const vec re = vec_splat(factor[0]), im = vec_pairs(-factor[PARTS - 1], factor[PARTS - 1]);
    for (int64_t line = 0; line < lines; line++) {
        real *run = x.at + line * step;
        int64_t i = 0;
        for (; i + 4 * (int64_t)LANES <= count; i += 4 * (int64_t)LANES) {
            UNROLLED
            for (ptrdiff_t v = 0; v < 4; v++)
                multiply_run(run + i + v * LANES, LANES, re, im);
        }
        for (; i < count; i += LANES)
            multiply_run(run + i, count - i, re, im);
    }
}

INLINE vec scaled(vec v, vec first, vec second)
{
    return vec_multiply(vec_multiply(v, first), second);
}

static void scale_strips(int64_t rows, int64_t columns, struct block to, struct const_block from,
                         struct lane_scalings scalings)
{
    for (int64_t row = 0; row < rows; row++)
        for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LANES)
            vec_store(entry(to, row, 0) + lane,
                      scaled(vec_load(const_entry(from, row, 0) + lane),
                             vec_load(scalings.first + lane), vec_load(scalings.second + lane)));
}

static void scale_one_column(int64_t rows, int64_t columns, struct block to,
                             struct const_block from, struct lane_scalings scalings)
{
    const int64_t lowest = from.row_step < 0 ? rows - 1 : 0, count = rows * columns * PARTS;
    const vec first = vec_splat(scalings.first[0]), second = vec_splat(scalings.second[0]);
    for (int64_t i = 0; i < count; i += LANES) {
        const vec v = vec_load_up_to(const_entry(from, lowest, 0) + i, count - i);
        vec_store_up_to(entry(to, lowest, 0) + i, scaled(v, first, second), count - i);
    }
}

#endif
