/* Some neighbouring columns of L, as a true triangle. Making their later interchanges in the
 * earlier columns moves only their own rows, and the few *far* rows that those are interchanged
 * with. So only that much is copied, and all other rows are multiplied where they lie. */
#ifndef BLATRS_INDEFINITE_BLOCK_H
#define BLATRS_INDEFINITE_BLOCK_H

#include "factors/indefinite/factors.h"

enum { MOST_BLOCK_COLUMNS = 128, MOST_GATHERED_ROWS = 2 * MOST_BLOCK_COLUMNS };

/* Rows are numbered as in the factor that is being solved with, so those of L^T run backwards. */
struct block_of_l {
    int64_t first, count, far_count;
    int64_t far_rows[MOST_BLOCK_COLUMNS];
    /* Row first + i is interchanged with other_rows[i]: in that order before the block of L, or
     * after that of L^T. */
    int64_t other_rows[MOST_BLOCK_COLUMNS];
    struct triangle diagonal;
    struct const_block beside; /* what the factor has between the block's rows and the far ones */
};

/* A column is padded, so that a row spreads over the cache's sets. */
INLINE int64_t padded_rows(int64_t rows)
{
    return rows + 8;
}

INLINE int64_t gathered_rows(int64_t columns)
{
    return padded_rows(2 * columns);
}

/* block.c: takes up to `columns` of either factor, from row `first` on. `room` has that many
 * columns of gathered_rows. */
void TYPED(gather_block)(struct block_of_l *block, const struct triangle *t, int64_t first,
                         int64_t columns, real *room);
/* All of L, up to MOST_GATHERED_ROWS, in columns of padded_rows. */
struct const_block TYPED(gather_whole)(const struct indefinite *f, real *room);

#endif
