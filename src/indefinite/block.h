/* Some neighbouring columns of L, as a true triangle. Making their later interchanges in the
 * earlier columns moves only their own rows, and the few *far* rows that those are interchanged
 * with. So only that much is copied, and all other rows are multiplied where they lie. */
#ifndef BLATRS_INDEFINITE_BLOCK_H
#define BLATRS_INDEFINITE_BLOCK_H

#include "indefinite/factors.h"

enum { MOST_BLOCK_COLUMNS = 128 };

struct block_of_l {
    int64_t first, end, far_count;
    int64_t far_rows[MOST_BLOCK_COLUMNS];
    struct block gathered; /* the block's own rows, and then the far ones. It runs the way of L. */
};

/* A column is padded, so that a row spreads over the cache's sets. */
INLINE int64_t gathered_rows(int64_t columns)
{
    return 2 * columns + 8;
}

/* block.c: takes up to `columns` from column `edge` on, or if not `forwards` those before it.
 * `room` has that many columns of gathered_rows. */
void TYPED(gather_block)(struct block_of_l *block, const struct indefinite *f, bool forwards,
                         int64_t edge, int64_t columns, real *room);

#endif
