/* T as blocks of rows. The first block is the short one, as it has no rows above it to subtract. */
#ifndef BLATRS_PLAIN_BLOCKS_H
#define BLATRS_PLAIN_BLOCKS_H

#include "kernels/zeros.h"
#include "tiers/plain/plain.h"

_Static_assert((int)BLOCK_ROWS <= (int)MOST_BLOCK_ROWS, "packed_reals must have room");

INLINE int64_t rows_of_first_block(int64_t order)
{
    return (int64_t)((uint64_t)(order - 1) % BLOCK_ROWS + 1);
}

/* Each earlier block takes room for its columns up to a multiple of BLOCK_ROWS. */
INLINE real *packed_block(const struct plain_factor *f, int64_t first)
{
    const int64_t index = (int64_t)((uint64_t)(first - 1) / BLOCK_ROWS);
    return f->packed + index * (index + 1) / 2 * BLOCK_ROWS * BLOCK_ROWS * PARTS;
}

/* The part of a whole block that lies left of the diagonal block. */
INLINE struct const_block left_of_block(const struct plain_factor *f, int64_t first)
{
    const struct const_block a = f->t->entries;
    if (!f->packed)
        return const_block_from(a, first, 0);
    return (struct const_block){packed_block(f, first) +
                                    (a.row_step < 0 ? (BLOCK_ROWS - 1) * PARTS : 0),
                                a.row_step, (ptrdiff_t)BLOCK_ROWS * PARTS};
}

/* A few columns at a time, so that both what is read and what is written lie in runs. */
static void pack_blocks(const struct plain_factor *f, int64_t first, int64_t end)
{
    enum { COLUMNS = 8, REALS = BLOCK_ROWS * PARTS };
    const struct const_block a = f->t->entries;
    const int64_t lowest = a.row_step < 0 ? BLOCK_ROWS - 1 : 0;
    for (int64_t k = 0; k < end; k += COLUMNS) {
        for (int64_t row = first; row < end; row += BLOCK_ROWS) {
            const real *from = const_entry(a, row + lowest, k);
            real *to = packed_block(f, row) + k * REALS;
            for (int64_t j = 0; j < smaller(COLUMNS, row - k); j++) {
                prefetch(from, (j + COLUMNS) * a.column_step);
                memcpy(to + j * REALS, from + j * a.column_step, REALS * sizeof(real));
            }
        }
    }
}

/* How many of a block's first columns are zero. It may leave out a few. */
static int64_t zero_columns(struct const_block a, int64_t columns)
{
    enum { RUN = 16 };
    int64_t k = 0;
    for (; k + RUN <= columns; k += RUN) {
        const bool by_columns = has_contiguous_columns(a);
        for (int64_t line = 0; line < (by_columns ? RUN : BLOCK_ROWS); line++) {
            const real *run = by_columns
                                  ? const_entry(a, a.row_step < 0 ? BLOCK_ROWS - 1 : 0, k + line)
                                  : const_entry(a, line, a.column_step < 0 ? k + RUN - 1 : k);
            if (!is_zero_run(run, (int64_t)(by_columns ? BLOCK_ROWS : RUN) * PARTS, 0))
                return k;
        }
    }
    return k;
}

static void prepare_blocks(struct plain_factor *f, int64_t end)
{
    const int64_t first = larger(f->prepared_rows, rows_of_first_block(f->t->order));
    if (f->packed)
        pack_blocks(f, first, end);
    for (int64_t row = first; row < end; row += BLOCK_ROWS)
        f->first_column[row] = (int32_t)zero_columns(left_of_block(f, row), row);
    f->prepared_rows = end;
}

#endif
