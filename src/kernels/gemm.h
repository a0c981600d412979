/* The microkernel and packing kernels that BLIS runs. Real precisions only. */
#ifndef BLATRS_KERNELS_GEMM_H
#define BLATRS_KERNELS_GEMM_H

#include "kernels/strip_update.h"

#include <string.h>

enum {
    STRIP_REALS = STRIP_VECTORS * LANES,
    STEPS_A_ROW = 16, /* C is prefetched a row at a time, as a burst would stall the first steps */
    PACK_AHEAD_REALS = 3 * LINE_REALS /* down a column, which a later call will pack */
};

INLINE void multiply_strip(const int vectors, int64_t rows, int64_t depth, const real *a,
                           const real *x, real *c, ptrdiff_t c_row_step)
{
    ptrdiff_t offset[BLOCK_ROWS];
    row_offsets(offset, BLOCK_ROWS, 1);
    struct register_block block;
    clear_block(vectors, &block);
    for (int64_t k = 0, row = 0; k < depth; row++) {
        UNROLLED
        for (ptrdiff_t lane = 0; lane < (ptrdiff_t)vectors * LANES; lane += LINE_REALS)
            prefetch(c, row * c_row_step + lane);
        const int64_t end = row + 1 < rows ? smaller(k + STEPS_A_ROW, depth) : depth;
#pragma GCC unroll 4
        for (; k < end; k++)
            add_outer_product(vectors, &block, 0, a + k * BLOCK_ROWS, offset, x + k * STRIP_REALS,
                              vec_splat(1));
    }
    subtract_block(vectors, &block, rows, c, c_row_step);
}

static void multiply_packed(int64_t rows, int64_t columns, int64_t depth, const real *a,
                            const real *x, real *c, ptrdiff_t c_row_step)
{
    WITH_CONSTANT_VECTORS(multiply_strip, columns / LANES, rows, depth, a, x, c, c_row_step);
}

static void multiply_unpacked(const struct update *u)
{
    const struct lookahead ahead = lookahead_for(u->a);
    update_pass(u, 0, u->rows, 0, u->depth, &ahead);
}

/* `count` reals, 1 or 2 apart. Nothing past the last one is read. */
INLINE vec load_spaced(const real *p, const int count, const int spacing)
{
    if (spacing == 1)
        return vec_load_up_to(p, count);
    if (count == LANES)
        return vec_evens_then_odds(vec_load(p), vec_load(p + LANES - 1));
    return vec_evens_then_odds(vec_load_first(p, 2 * count - 1), vec_splat(0));
}

INLINE int64_t pack_from_columns(const int spacing, int64_t depth, struct const_block a,
                                 real *packed)
{
    for (int64_t k = 0; k < depth; k++) {
        const real *column = const_entry(a, 0, k);
        UNROLLED
        for (ptrdiff_t line = 0; line < (ptrdiff_t)BLOCK_ROWS * spacing; line += LINE_REALS)
            prefetch(column, PACK_AHEAD_REALS + line);
        UNROLLED
        for (ptrdiff_t i = 0; i < BLOCK_ROWS; i += LANES) {
            const int count = (int)smaller(LANES, BLOCK_ROWS);
            const vec v = load_spaced(column + i * spacing, count, spacing);
            memcpy(packed + k * BLOCK_ROWS + i, &v, (size_t)count * sizeof(real));
        }
    }
    return depth;
}

INLINE int64_t pack_from_rows(const int spacing, int64_t depth, struct const_block a, real *packed)
{
    int64_t k = 0;
    for (; k + LANES <= depth; k += LANES) {
        vec v[BLOCK_ROWS];
        UNROLLED
        for (int i = 0; i < BLOCK_ROWS; i++) {
            const real *row = const_entry(a, i, k);
            UNROLLED
            for (ptrdiff_t line = 0; line < (ptrdiff_t)LANES * spacing; line += LINE_REALS)
                prefetch(row, BLOCK_ROWS * a.row_step + line);
            v[i] = load_spaced(row, LANES, spacing);
        }
        vec_interleave(v, BLOCK_ROWS);
        UNROLLED
        for (ptrdiff_t i = 0; i < BLOCK_ROWS; i++)
            vec_store(packed + k * BLOCK_ROWS + i * LANES, v[i]);
    }
    return k;
}

static void pack_a(int64_t rows, int64_t depth, struct const_block a, real *packed)
{
    int64_t done = 0;
    if (rows == BLOCK_ROWS && a.row_step < a.column_step)
        done = a.row_step == 1 ? pack_from_columns(1, depth, a, packed)
                               : pack_from_columns(2, depth, a, packed);
    else if (rows == BLOCK_ROWS)
        done = a.column_step == 1 ? pack_from_rows(1, depth, a, packed)
                                  : pack_from_rows(2, depth, a, packed);
    for (int64_t k = done; k < depth; k++)
        for (int i = 0; i < BLOCK_ROWS; i++)
            packed[k * BLOCK_ROWS + i] = i < rows ? *const_entry(a, i, k) : 0;
}

/* A short strip is not padded, as the microkernel reads only the vectors that it needs. */
static void pack_x(int64_t columns, int64_t depth, const real *x, ptrdiff_t row_step, real *packed)
{
    for (int64_t k = 0; k < depth; k++) {
        UNROLLED
        for (ptrdiff_t lane = 0; lane < STRIP_REALS; lane += LANES)
            if (lane < columns)
                vec_store(packed + k * STRIP_REALS + lane, vec_load(x + k * row_step + lane));
    }
}

#endif
