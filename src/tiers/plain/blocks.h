/* Readies the blocks of rows of T for long strips. */
#ifndef BLATRS_PLAIN_BLOCKS_H
#define BLATRS_PLAIN_BLOCKS_H

#include "kernels/packed_triangle.h"
#include "kernels/zeros.h"
#include "tiers/plain/plain.h"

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
        pack_blocks(f->t->entries, f->packed, first, end);
    for (int64_t row = first; row < end; row += BLOCK_ROWS)
        f->first_column[row] =
            (int32_t)zero_columns(left_of_block(f->t->entries, f->packed, row), row);
    f->prepared_rows = end;
}

#endif
