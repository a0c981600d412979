/* Between contiguous columns and vectors that hold a row of them. Half of each transposition rides
 * on the loads and stores of pieces. The rows of the columns run forwards in memory. */
#ifndef BLATRS_TRANSPOSE_H
#define BLATRS_TRANSPOSE_H

#include "kernels/quotient.h"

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

/* The rows of one piece, or of two, for `vectors` vectors of columns. */
INLINE void pieces_to_vectors(const int vectors, const int pieces,
                              struct vector_extremes *const seen, struct block to,
                              struct const_block from, const struct piece_offsets *offsets)
{
    UNROLLED
    for (ptrdiff_t k = 0; k < vectors; k++) {
        const real *columns = from.at + k * VECTOR_ENTRIES * from.column_step;
        FORGET_ORIGIN(columns);
        vec v[2][PIECE_ENTRIES];
        UNROLLED
        for (int i = 0; i < PIECE_ENTRIES; i++) {
            if (pieces == 2)
                vec_load_double_pieces(columns, offsets->of[i], &v[0][i], &v[1][i]);
            else
                v[0][i] = vec_load_pieces(columns, offsets->of[i]);
        }
        UNROLLED
        for (ptrdiff_t piece = 0; piece < pieces; piece++) {
            vec_transpose_pieces(v[piece]);
            UNROLLED
            for (int i = 0; i < PIECE_ENTRIES; i++) {
                vec_store(entry(to, piece * PIECE_ENTRIES + i, 0) + k * LANES,
                          seen ? vec_add(v[piece][i], vec_splat(0)) : v[piece][i]);
                if (seen)
                    include_sizes(&seen[k], v[piece][i]);
            }
        }
    }
}

INLINE void vectors_to_pieces(const int vectors, const int pieces, struct block to,
                              struct const_block from, const struct piece_offsets *offsets)
{
    UNROLLED
    for (ptrdiff_t k = 0; k < vectors; k++) {
        real *columns = to.at + k * VECTOR_ENTRIES * to.column_step;
        FORGET_ORIGIN(columns);
        vec v[2][PIECE_ENTRIES];
        UNROLLED
        for (ptrdiff_t piece = 0; piece < pieces; piece++) {
            UNROLLED
            for (int i = 0; i < PIECE_ENTRIES; i++)
                v[piece][i] =
                    vec_add(vec_load(const_entry(from, piece * PIECE_ENTRIES + i, 0) + k * LANES),
                            vec_splat(0));
            vec_transpose_pieces(v[piece]);
        }
        UNROLLED
        for (int i = 0; i < PIECE_ENTRIES; i++) {
            if (pieces == 2)
                vec_store_double_pieces(columns, offsets->of[i], v[0][i], v[1][i]);
            else
                vec_store_pieces(columns, offsets->of[i], v[0][i]);
        }
    }
}

enum { DOUBLE_PIECE = 2 * PIECE_ENTRIES };

/* The hardware does not follow a column of a wide panel. */
INLINE void prefetch_later_rows(struct const_block panel, int64_t row)
{
    enum { ROWS_AHEAD = 24 };
    UNROLLED
    for (int i = 0; i < DOUBLE_PIECE; i++)
        prefetch(panel.at, (row + ROWS_AHEAD + i) * panel.row_step);
}

/* For `vectors` vectors of `columns` columns each, and at least PIECE_ENTRIES rows. The last piece
 * of a column may overlap the one before. Unless `seen` is null, it is given the sizes in each
 * vector, and no zero is left negative. */
INLINE void columns_to_vectors(const int vectors, struct vector_extremes *const seen, int64_t rows,
                               int64_t columns, struct block to, struct const_block from)
{
    const struct piece_offsets offsets = piece_offsets(columns, from.column_step);
    from.row_step = PARTS;
    int64_t first = 0;
    for (; first + DOUBLE_PIECE <= rows; first += DOUBLE_PIECE) {
        if (seen)
            prefetch_later_rows(as_const(to), first);
        pieces_to_vectors(vectors, 2, seen, block_from(to, first, 0),
                          const_block_from(from, first, 0), &offsets);
    }
    for (; first < rows; first += PIECE_ENTRIES) {
        const int64_t row = smaller(first, rows - PIECE_ENTRIES);
        pieces_to_vectors(vectors, 1, seen, block_from(to, row, 0), const_block_from(from, row, 0),
                          &offsets);
    }
}

/* The way back, with no zero left negative. Any repeats of the last column must still equal it. */
INLINE void vectors_to_columns(const int vectors, const bool is_wide, int64_t rows, int64_t columns,
                               struct block to, struct const_block from)
{
    const struct piece_offsets offsets = piece_offsets(columns, to.column_step);
    to.row_step = PARTS;
    int64_t first = 0;
    for (; first + DOUBLE_PIECE <= rows; first += DOUBLE_PIECE) {
        if (is_wide)
            prefetch_later_rows(from, first);
        vectors_to_pieces(vectors, 2, block_from(to, first, 0), const_block_from(from, first, 0),
                          &offsets);
    }
    for (; first < rows; first += PIECE_ENTRIES) {
        const int64_t row = smaller(first, rows - PIECE_ENTRIES);
        vectors_to_pieces(vectors, 1, block_from(to, row, 0), const_block_from(from, row, 0),
                          &offsets);
    }
}

#endif
