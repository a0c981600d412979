/* C -= A X for a panel of a few strips, reading A once from where it lies. */
#ifndef BLATRS_STRIP_UPDATE_H
#define BLATRS_STRIP_UPDATE_H

#include "kernels/register_block.h"

#ifndef PD
#define PD 32
#endif
#ifndef PR
#define PR 512
#endif
#ifndef PA
#define PA 32
#endif
enum {
    /* With contiguous columns each column is a stream, and a pass follows only so many. Its rows
     * are few enough for C to stay in cache from pass to pass. */
    PASS_DEPTH = PD,
    PASS_ROWS = PR,
    PREFETCH_REALS = PA * 8 / sizeof(real)
};

/* Step k prefetches ahead[k % BLOCK_ROWS] past its own entry of A. */
INLINE void update_block(const int vectors, const struct update *u,
                         const ptrdiff_t ahead[BLOCK_ROWS])
{
    const vec signs = rotation_signs(u->conjugate);
    ptrdiff_t offset[BLOCK_ROWS];
    row_offsets(offset, u->rows, u->a.row_step);
    struct register_block block;
    clear_block(vectors, &block);
    for (int64_t k = 0; k < u->depth; k++) {
        const real *a = const_entry(u->a, 0, k);
        UNROLLED
        for (ptrdiff_t line = 0; line < BLOCK_ROWS * PARTS; line += LINE_REALS)
            prefetch(a, ahead[(uint64_t)k % BLOCK_ROWS] + line);
        add_outer_product(vectors, &block, 0, a, offset, const_entry(u->x, k, 0), signs);
    }
    subtract_block(vectors, &block, u->rows, u->c.at, u->c.row_step);
}

static void update_pass(const struct update *u, int64_t first_row, int64_t end_row, int64_t k,
                        int64_t depth, const ptrdiff_t ahead[BLOCK_ROWS])
{
    for (int64_t row = first_row; row < end_row; row += BLOCK_ROWS) {
        for (int64_t column = 0; column < u->columns;) {
            const int64_t vectors = strip_vectors(u->columns - column);
            const struct update part = {.c = block_from(u->c, row, column),
                                        .a = const_block_from(u->a, row, k),
                                        .x = const_block_from(u->x, k, column),
                                        .rows = smaller(BLOCK_ROWS, end_row - row),
                                        .depth = depth,
                                        .conjugate = u->conjugate};
            WITH_CONSTANT_VECTORS(update_block, vectors, &part, ahead);
            column += vectors * VECTOR_ENTRIES;
        }
    }
}

static void update_strips(const struct update *given)
{
    const struct update u = in_memory_order(*given);
    const bool by_columns = has_contiguous_columns(u.a);
    const int64_t pass_depth = by_columns ? PASS_DEPTH : u.depth;
    ptrdiff_t ahead[BLOCK_ROWS];
    for (int i = 0; i < BLOCK_ROWS; i++)
        ahead[i] = by_columns ? PREFETCH_REALS : (BLOCK_ROWS + i) * u.a.row_step;

    for (int64_t row = 0; row < u.rows; row += PASS_ROWS)
        for (int64_t k = 0; k < u.depth; k += pass_depth)
            update_pass(&u, row, smaller(row + PASS_ROWS, u.rows), k,
                        smaller(pass_depth, u.depth - k), ahead);
}

#endif
