#include "indefinite/block.h"

/* A block ends where a pivot does. */
static void choose_block(struct block_of_l *block, const struct indefinite *f, bool forwards,
                         int64_t edge, int64_t columns)
{
    block->first = block->end = edge;
    while (forwards && block->end < f->order && pivot_from(f, block->end).end - edge <= columns)
        block->end = pivot_from(f, block->end).end;
    while (!forwards && block->first > 0 && edge - pivot_before(f, block->first).first <= columns)
        block->first = pivot_before(f, block->first).first;
}

/* For each pivot, the place of its other row among the block's own rows and the far ones. */
static void list_far_rows(struct block_of_l *block, const struct indefinite *f, int64_t *place)
{
    block->far_count = 0;
    for (struct pivot_rows pivot = {.end = block->first}; pivot.end < block->end;) {
        pivot = pivot_from(f, pivot.end);
        int64_t far = 0;
        if (pivot.other >= block->end) {
            while (far < block->far_count && block->far_rows[far] != pivot.other)
                far++;
            block->far_rows[far] = pivot.other;
            block->far_count = larger(block->far_count, far + 1);
        }
        place[pivot.first - block->first] = smaller(pivot.other, block->end) - block->first + far;
    }
}

void TYPED(gather_block)(struct block_of_l *block, const struct indefinite *f, bool forwards,
                         int64_t edge, int64_t columns, real *room)
{
    int64_t place[MOST_BLOCK_COLUMNS];
    choose_block(block, f, forwards, edge, columns);
    list_far_rows(block, f, place);
    const int64_t first = block->first, own = block->end - first, rows = own + block->far_count;
    const ptrdiff_t step = gathered_rows(columns) * PARTS;
    const struct block gathered = block->gathered =
        f->l.row_step > 0
            ? (struct block){room, PARTS, step}
            : (struct block){room + (own - 1) * step + (rows - 1) * PARTS, -PARTS, -step};

    /* Where each row comes from, and where the interchanges of the later pivots take it. */
    ptrdiff_t source[2 * MOST_BLOCK_COLUMNS], target[2 * MOST_BLOCK_COLUMNS];
    for (int64_t i = 0; i < rows; i++) {
        source[i] = (i < own ? first + i : block->far_rows[i - own]) * f->l.row_step;
        target[i] = i * gathered.row_step;
    }
    for (struct pivot_rows pivot = {block->end}; pivot.first > first;) {
        pivot = pivot_before(f, pivot.first);
        const int64_t last = pivot.end - 1 - first, other = place[pivot.first - first];
        for (int64_t column = pivot.first; column < pivot.end; column++) {
            const real *from = const_entry(f->l, 0, column);
            real *to = entry(gathered, 0, column - first);
            for (int64_t i = last + 1; i < rows; i++)
                copy_entry(to + target[i], from + source[i]);
        }
        set_entry(entry(gathered, last, pivot.first - first), 0); /* that place is D's */
        const ptrdiff_t kept = target[last];
        target[last] = target[other];
        target[other] = kept;
    }
}
