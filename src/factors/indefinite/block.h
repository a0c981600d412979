/* Some neighbouring columns of L, as a true triangle. Making their later interchanges in the
 * earlier columns moves only their own rows, and the few *far* rows that those are interchanged
 * with. So only that much is copied, and all other rows are multiplied where they lie. */
#ifndef BLATRS_INDEFINITE_BLOCK_H
#define BLATRS_INDEFINITE_BLOCK_H

#include "factors/indefinite/indefinite.h"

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

/* What a tier does with its rows during a walk. FAR_ROWS stands for the first of a block's far
 * rows, while they are set aside. */
enum { FAR_ROWS = -1 };

struct block_steps {
    void (*interchange)(void *x, const struct block_of_l *block);
    void (*substitute)(void *x, const struct block_of_l *block);
    /* Sets the far rows aside, with zeros in their places; or brings them back. */
    void (*move_far_rows)(void *x, const struct block_of_l *block, bool away);
    /* The `rows` from row `to` -= A times the `depth` rows from row `from`. Neither count is 0. */
    void (*subtract)(void *x, struct const_block a, int64_t to, int64_t rows, int64_t from,
                     int64_t depth);
};

/* block.c: solves with L or with L^T, by blocks of up to `columns`. `room` has that many columns of
 * gathered_rows. The envelope is that of L, and may be null. */
void TYPED(walk_blocks)(const struct factor *factor, _Atomic int64_t *envelope, int64_t columns,
                        real *room, const struct block_steps *steps, void *x);
/* All of L, up to MOST_GATHERED_ROWS, in columns of padded_rows. */
struct const_block TYPED(gather_whole)(const struct indefinite *f, real *room);

#endif
