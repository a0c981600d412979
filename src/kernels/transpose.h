/* Between contiguous columns and vectors that hold a row of them. Half of each transposition rides
 * on the loads and stores of pieces. Rows run forwards in memory. */
#ifndef BLATRS_TRANSPOSE_H
#define BLATRS_TRANSPOSE_H

#include "core/matrix.h"
#include "simd/simd.h"

/* Adding zero leaves no zero negative. */
static void copy_entries(int64_t rows, int64_t columns, struct block to, struct const_block from)
{
    for (int64_t column = 0; column < columns; column++)
        for (int64_t row = 0; row < rows; row++)
            for (int part = 0; part < PARTS; part++)
                entry(to, row, column)[part] = const_entry(from, row, column)[part] + 0;
}

/* Where each column starts. A vector with too few columns repeats the last. */
struct piece_offsets {
    ptrdiff_t of[PIECE_ENTRIES][PIECES];
};

INLINE struct piece_offsets piece_offsets(int64_t columns, ptrdiff_t column_step)
{
    struct piece_offsets offsets;
    UNROLLED
    for (int c = 0; c < VECTOR_ENTRIES; c++)
        offsets.of[c % PIECE_ENTRIES][c / PIECE_ENTRIES] = smaller(c, columns - 1) * column_step;
    return offsets;
}

/* For `vectors` vectors of `columns` columns each, and at least PIECE_ENTRIES rows. The last piece
 * of a column may overlap the one before. */
INLINE void columns_to_vectors(const int vectors, const bool clears_signs, int64_t rows,
                               int64_t columns, struct block to, struct const_block from)
{
    const struct piece_offsets offsets = piece_offsets(columns, from.column_step);
    for (int64_t first = 0; first < rows; first += PIECE_ENTRIES) {
        const int64_t row = smaller(first, rows - PIECE_ENTRIES);
        UNROLLED
        for (ptrdiff_t k = 0; k < vectors; k++) {
            vec v[PIECE_ENTRIES];
            UNROLLED
            for (int i = 0; i < PIECE_ENTRIES; i++)
                v[i] = vec_load_pieces(
                    from.at + row * PARTS + k * VECTOR_ENTRIES * from.column_step, offsets.of[i]);
            vec_transpose_pieces(v);
            UNROLLED
            for (int i = 0; i < PIECE_ENTRIES; i++)
                vec_store(entry(to, row + i, 0) + k * LANES,
                          clears_signs ? vec_add(v[i], vec_splat(0)) : v[i]);
        }
    }
}

/* The way back, with no zero left negative. Any repeats of the last column must still equal it. */
INLINE void vectors_to_columns(const int vectors, int64_t rows, int64_t columns, struct block to,
                               struct const_block from)
{
    const struct piece_offsets offsets = piece_offsets(columns, to.column_step);
    for (int64_t first = 0; first < rows; first += PIECE_ENTRIES) {
        const int64_t row = smaller(first, rows - PIECE_ENTRIES);
        UNROLLED
        for (ptrdiff_t k = 0; k < vectors; k++) {
            vec v[PIECE_ENTRIES];
            UNROLLED
            for (int i = 0; i < PIECE_ENTRIES; i++)
                v[i] = vec_add(vec_load(const_entry(from, row + i, 0) + k * LANES), vec_splat(0));
            vec_transpose_pieces(v);
            UNROLLED
            for (int i = 0; i < PIECE_ENTRIES; i++)
                vec_store_pieces(to.at + row * PARTS + k * VECTOR_ENTRIES * to.column_step,
                                 offsets.of[i], v[i]);
        }
    }
}

#endif
