/* A strip on its way between B and workspace. The rows of B ascend in memory. */
#ifndef BLATRS_PLAIN_TRANSFER_H
#define BLATRS_PLAIN_TRANSFER_H

#include "kernels/transpose.h"

/* One vector's columns, from contiguous rows. */
INLINE void load_rows_of_vector(struct block to, struct const_block from, int64_t order,
                                int64_t count)
{
    real ones[LANES];
    vec_store(ones, vec_splat(1));
    const vec present = vec_load_up_to(ones, count * PARTS);
    for (int64_t row = 0; row < order; row++) {
        const real *given = const_entry(from, row, 0);
        vec_store(entry(to, row, 0),
                  vec_if_less(vec_splat(0), present, vec_load_up_to(given, count * PARTS),
                              vec_pairs(given[0], given[PARTS - 1])));
    }
}

/* Any strip, a vector at a time. A short one repeats a column, as zeros would fail the check. */
static NOINLINE void load_any_strip(const struct block *strip, const struct block *b, int64_t order,
                                    int64_t columns)
{
    for (int64_t first = 0; first < columns; first += VECTOR_ENTRIES) {
        const struct block to = block_from(*strip, 0, first);
        const struct const_block from = as_const(block_from(*b, 0, first));
        const int64_t count = smaller(VECTOR_ENTRIES, columns - first);
        if (from.column_step == PARTS)
            load_rows_of_vector(to, from, order, count);
        else if (order >= PIECE_ENTRIES)
            columns_to_vectors(1, NULL, order, count, to, from);
        else
            for (int64_t row = 0; row < order; row++)
                for (int64_t c = 0; c < VECTOR_ENTRIES; c++)
                    copy_entry(entry(to, row, c), const_entry(from, row, smaller(c, count - 1)));
    }
}

static NOINLINE void store_any_strip(const struct block *b, const struct block *strip,
                                     int64_t order, int64_t columns)
{
    for (int64_t first = 0; first < columns; first += VECTOR_ENTRIES) {
        const struct block to = block_from(*b, 0, first);
        const struct const_block from = as_const(block_from(*strip, 0, first));
        const int64_t count = smaller(VECTOR_ENTRIES, columns - first);
        if (to.column_step == PARTS)
            for (int64_t row = 0; row < order; row++)
                vec_store_up_to(entry(to, row, 0),
                                vec_add(vec_load(const_entry(from, row, 0)), vec_splat(0)),
                                count * PARTS);
        else if (order >= PIECE_ENTRIES)
            vectors_to_columns(1, false, order, count, to, from);
        else
            copy_entries(order, count, to, from);
    }
}

INLINE void load_strip(const int vectors, struct block strip, struct block b, int64_t order,
                       int64_t columns)
{
    if (columns == (int64_t)vectors * VECTOR_ENTRIES && b.column_step != PARTS &&
        order >= PIECE_ENTRIES)
        columns_to_vectors(vectors, NULL, order, VECTOR_ENTRIES, strip, as_const(b));
    else
        load_any_strip(&(struct block){strip.at, strip.row_step, PARTS},
                       &(struct block){b.at, b.row_step, b.column_step}, order, columns);
}

INLINE void store_strip(const int vectors, struct block b, struct block strip, int64_t order,
                        int64_t columns)
{
    if (columns < (int64_t)vectors * VECTOR_ENTRIES || order < PIECE_ENTRIES) {
        store_any_strip(&(struct block){b.at, b.row_step, b.column_step},
                        &(struct block){strip.at, strip.row_step, PARTS}, order, columns);
    } else if (b.column_step != PARTS) {
        vectors_to_columns(vectors, false, order, VECTOR_ENTRIES, b, as_const(strip));
    } else {
        for (int64_t row = 0; row < order; row++) {
            UNROLLED
            for (ptrdiff_t lane = 0; lane < (ptrdiff_t)vectors * LANES; lane += LANES)
                vec_store(entry(b, row, 0) + lane,
                          vec_add(vec_load(entry(strip, row, 0) + lane), vec_splat(0)));
        }
    }
}

/* For short columns that are far ahead: a chain of divisions keeps the loads from running on. */
INLINE void prefetch_columns(struct block b, const bool by_rows, int64_t order,
                             const int64_t columns)
{
    const ptrdiff_t ahead = 48 * (ptrdiff_t)VECTOR_ENTRIES * b.column_step;
    for (int64_t row = 0; row < order; row++) {
        UNROLLED
        for (ptrdiff_t lane = 0; lane < columns * PARTS; lane += LINE_REALS)
            prefetch(b.at, ahead + row * (by_rows ? b.row_step : columns * PARTS) + lane);
    }
}

#endif
