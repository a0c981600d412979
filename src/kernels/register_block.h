/* The inner loop of every kernel on strips: a block of A X summed in registers. Vectors run across
 * the columns of X and entries of A are broadcast, so A may have any steps. */
#ifndef BLATRS_REGISTER_BLOCK_H
#define BLATRS_REGISTER_BLOCK_H

#include "kernels/kernels.h"
#include "kernels/simd/simd.h"

struct register_block {
    vec sum[BLOCK_ROWS][STRIP_VECTORS];
};

/* Calls an inline kernel with its first argument, the count of vectors, as a constant. */
#define WITH_CONSTANT_VECTORS(kernel, vectors, ...)                             \
    ((vectors) >= STRIP_VECTORS            ? kernel(STRIP_VECTORS, __VA_ARGS__) \
     : STRIP_VECTORS > 2 && (vectors) == 2 ? kernel(2, __VA_ARGS__)             \
                                           : kernel(1, __VA_ARGS__))

/* The vectors in the next strip. Two strips of 2 are faster than one of 3 and one of 1. */
INLINE int64_t strip_vectors(int64_t columns_left)
{
    const int64_t vectors = columns_left / VECTOR_ENTRIES;
    return vectors == STRIP_VECTORS + 1 ? vectors / 2 : smaller(vectors, STRIP_VECTORS);
}

/* A short block repeats its last row, so that the loops need no edge case. */
INLINE void row_offsets(ptrdiff_t offset[BLOCK_ROWS], int64_t rows, ptrdiff_t row_step)
{
    UNROLLED
    for (int i = 0; i < BLOCK_ROWS; i++)
        offset[i] = smaller(i, rows - 1) * row_step;
}

/* Where an unpacked A is read next: a few lines down the column, or in the next block of rows. */
struct lookahead {
    ptrdiff_t offset[BLOCK_ROWS];
};

INLINE struct lookahead lookahead_for(struct const_block a)
{
    const int rows_down_column = 4 * LINE_REALS / PARTS;
    struct lookahead ahead;
    for (int i = 0; i < BLOCK_ROWS; i++)
        ahead.offset[i] =
            (has_contiguous_columns(a) ? rows_down_column : BLOCK_ROWS + i) * a.row_step;
    return ahead;
}

INLINE void prefetch_a(const real *column, int64_t k, const struct lookahead *ahead)
{
    UNROLLED
    for (ptrdiff_t line = 0; line < (ptrdiff_t)BLOCK_ROWS * PARTS; line += LINE_REALS)
        prefetch(column, ahead->offset[(uint64_t)k % BLOCK_ROWS] + line);
}

INLINE void clear_block(const int vectors, struct register_block *block)
{
    UNROLLED
    for (int i = 0; i < BLOCK_ROWS; i++) {
        UNROLLED
        for (int v = 0; v < vectors; v++)
            block->sum[i][v] = vec_splat(0);
    }
}

/* sum[i] += a[offset[i]] x, from `first_row` down. */
INLINE void add_outer_product(const int vectors, struct register_block *block, const int first_row,
                              const real *a, const ptrdiff_t offset[BLOCK_ROWS], const real *x,
                              vec signs)
{
    vec operand[STRIP_VECTORS];
    UNROLLED
    for (int part = 0; part < PARTS; part++) {
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++)
            operand[v] = part == 0 ? vec_load(x + v * LANES) : vec_rotate(operand[v], signs);
        UNROLLED
        for (int i = 0; i < BLOCK_ROWS; i++) {
            if (i < first_row)
                continue;
            const vec factor = vec_splat(a[offset[i] + part]);
            UNROLLED
            for (int v = 0; v < vectors; v++)
                block->sum[i][v] = vec_accumulate(block->sum[i][v], factor, operand[v]);
        }
    }
}

INLINE void subtract_block(const int vectors, const struct register_block *block, int64_t rows,
                           real *c, ptrdiff_t row_step)
{
    UNROLLED
    for (int i = 0; i < BLOCK_ROWS; i++) {
        if (i >= rows)
            continue;
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++) {
            real *target = c + i * row_step + v * LANES;
            vec_store(target, vec_subtract(vec_load(target), block->sum[i][v]));
        }
    }
}

#endif
