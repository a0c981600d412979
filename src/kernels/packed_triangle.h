/* T as blocks of rows. The first block is the short one, as it has no rows above it to subtract.
 * If T's columns are contiguous, a packed copy has those of each block side by side. If its rows
 * are, they are as good as packed. */
#ifndef BLATRS_PACKED_TRIANGLE_H
#define BLATRS_PACKED_TRIANGLE_H

#include "kernels/kernels.h"
#include "kernels/simd/simd.h"

_Static_assert((int)BLOCK_ROWS <= (int)MOST_BLOCK_ROWS, "packed_reals must have room");

INLINE int64_t rows_of_first_block(int64_t order)
{
    return (int64_t)((uint64_t)(order - 1) % BLOCK_ROWS + 1);
}

/* Each earlier block takes room for its columns up to a multiple of BLOCK_ROWS. */
INLINE real *packed_block(real *packed, int64_t first)
{
    const int64_t index = (int64_t)((uint64_t)(first - 1) / BLOCK_ROWS);
    return packed + index * (index + 1) / 2 * BLOCK_ROWS * BLOCK_ROWS * PARTS;
}

/* The part of a whole block that lies left of the diagonal block. `packed` may be null. */
INLINE struct const_block left_of_block(struct const_block a, real *packed, int64_t first)
{
    if (!packed)
        return const_block_from(a, first, 0);
    return (struct const_block){packed_block(packed, first) +
                                    (a.row_step < 0 ? (BLOCK_ROWS - 1) * PARTS : 0),
                                a.row_step, (ptrdiff_t)BLOCK_ROWS * PARTS};
}

/* A few columns at a time, so that both what is read and what is written lie in runs. */
static void pack_blocks(struct const_block a, real *packed, int64_t first, int64_t end)
{
    enum { COLUMNS = 8, REALS = BLOCK_ROWS * PARTS };
    const int64_t lowest = a.row_step < 0 ? BLOCK_ROWS - 1 : 0;
    for (int64_t k = 0; k < end; k += COLUMNS) {
        first += k > first ? round_up(k - first, BLOCK_ROWS) : 0;
        for (int64_t row = first; row < end; row += BLOCK_ROWS) {
            const real *from = const_entry(a, row + lowest, k);
            real *to = packed_block(packed, row) + k * REALS;
            for (int64_t j = 0; j < smaller(COLUMNS, row - k); j++) {
                prefetch(from, (j + COLUMNS) * a.column_step);
                copy_reals(to + j * REALS, from + j * a.column_step, REALS);
            }
        }
    }
}

#endif
