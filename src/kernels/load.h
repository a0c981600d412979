/* Kernels that measure right-hand sides while they copy them into a panel. */
#ifndef BLATRS_LOAD_H
#define BLATRS_LOAD_H

#include "kernels/measure.h"
#include "kernels/move.h"

static void load_one_column(const struct load *l)
{
    copy_block(l->rows, 1, l->to, l->from);
    measure_more_rows(l->rows, as_const(l->to), &l->extremes, l->continues);
}

INLINE void load_columns(const int vectors, const struct load *l, int64_t column, struct block to,
                         struct const_block from)
{
    const struct extremes e = extremes_from(l->extremes, column);
    struct vector_extremes seen[VECTORS_MOVED];
    UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++)
        seen[v] = l->continues ? load_extremes(e, v * LANES) : no_extremes();
    columns_to_vectors(vectors, seen, l->rows, VECTOR_ENTRIES, block_from(to, 0, column),
                       const_block_from(from, 0, column));
    UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++)
        store_extremes(e, v * LANES, of_whole_entries(seen[v]));
}

static void load_strips(const struct load *given)
{
    const struct load l = *given;
    const bool reversed = l.from.row_step < 0, by_rows = l.from.column_step == PARTS;
    const struct block to = reversed ? rows_reversed(l.to, l.rows) : l.to;
    const struct const_block from = reversed ? const_rows_reversed(l.from, l.rows) : l.from;
    const int64_t whole =
        by_rows || l.rows >= PIECE_ENTRIES ? l.columns - l.columns % VECTOR_ENTRIES : 0;
    if (by_rows)
        measure_rows(l.rows, whole, from, l.extremes, l.continues, &to);
    int64_t column = by_rows ? whole : 0;
    for (; column + COLUMNS_MOVED <= whole; column += COLUMNS_MOVED)
        load_columns(VECTORS_MOVED, &l, column, to, from);
    if (column < whole)
        load_columns(1, &l, column, to, from);
    if (whole == l.columns)
        return;
    const int64_t padded = round_up(l.columns, VECTOR_ENTRIES);
    for (int64_t row = 0; row < l.rows; row++)
        vec_store(entry(to, row, padded - VECTOR_ENTRIES), vec_splat(0));
    copy_block(l.rows, l.columns - whole, block_from(to, 0, whole),
               const_block_from(from, 0, whole));
    measure_rows(l.rows, padded - whole, as_const(block_from(to, 0, whole)),
                 extremes_from(l.extremes, whole), l.continues, NULL);
}

#endif
