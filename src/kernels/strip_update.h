/* C -= A X for a panel of a few strips, reading A once from where it lies. */
#ifndef BLATRS_STRIP_UPDATE_H
#define BLATRS_STRIP_UPDATE_H

#include "kernels/register_block.h"

enum {
    /* With contiguous columns each column is a stream, and a pass follows only so many. Its rows
     * are few enough for C to stay in cache from pass to pass. A short block needs more depth to
     * pay for its trip to C. */
    PASS_DEPTH = BLOCK_ROWS < 8 ? 24 : 16,
    PASS_ROWS = 256
};

/* Everything that stays the same from block to block is passed by value, to stay in registers. */
INLINE void update_block(const int vectors, struct update u, const ptrdiff_t offset[BLOCK_ROWS],
                         const struct lookahead *ahead)
{
    const vec signs = rotation_signs(u.conjugate);
    struct register_block block;
    clear_block(vectors, &block);
    for (int64_t k = 0; k < u.depth; k++) {
        const real *a = const_entry(u.a, 0, k);
        prefetch_a(a, k, ahead);
        add_outer_product(vectors, &block, 0, a, offset, const_entry(u.x, k, 0), signs);
    }
    subtract_block(vectors, &block, u.rows, u.c.at, u.c.row_step);
}

static void update_pass(const struct update *u, int64_t first_row, int64_t end_row, int64_t k,
                        int64_t depth, const struct lookahead *ahead)
{
    const struct update pass = {.c = u->c,
                                .a = const_block_from(u->a, 0, k),
                                .x = const_block_from(u->x, k, 0),
                                .depth = depth,
                                .columns = u->columns,
                                .conjugate = u->conjugate};
    ptrdiff_t offset[BLOCK_ROWS];
    row_offsets(offset, BLOCK_ROWS, pass.a.row_step);
    for (int64_t row = first_row; row < end_row; row += BLOCK_ROWS) {
        struct update part = pass;
        part.rows = end_row - row;
        if (part.rows < BLOCK_ROWS)
            row_offsets(offset, part.rows, pass.a.row_step);
        part.a.at += row * pass.a.row_step;
        part.c.at += row * pass.c.row_step;
        for (int64_t left = pass.columns; left > 0;) {
            const int64_t vectors = strip_vectors(left);
            WITH_CONSTANT_VECTORS(update_block, vectors, part, offset, ahead);
            left -= vectors * VECTOR_ENTRIES;
            part.c.at += vectors * LANES;
            part.x.at += vectors * LANES;
        }
    }
}

static void update_strips(const struct update *given)
{
    const struct update u = in_memory_order(*given);
    const bool by_columns = has_contiguous_columns(u.a);
    const int64_t pass_depth = by_columns ? PASS_DEPTH : u.depth;
    const struct lookahead ahead = lookahead_for(u.a);

    for (int64_t row = 0; row < u.rows; row += PASS_ROWS)
        for (int64_t k = 0; k < u.depth; k += pass_depth)
            update_pass(&u, row, smaller(row + PASS_ROWS, u.rows), k,
                        smaller(pass_depth, u.depth - k), &ahead);
}

#endif
