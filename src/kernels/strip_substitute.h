/* Unguarded substitution in a diagonal tile, a register block at a time. */
#ifndef BLATRS_STRIP_SUBSTITUTE_H
#define BLATRS_STRIP_SUBSTITUTE_H

#include "kernels/quotient.h"
#include "kernels/register_block.h"

/* One block of rows of a tile. It is the same for every strip. */
struct row_block {
    int64_t first, rows;
    int64_t first_column; /* those before it are beyond the band */
    struct const_block a; /* from row `first` and column 0 */
    struct pivot pivot[BLOCK_ROWS];
    struct lookahead ahead;
    bool unit, conjugate;
};

INLINE void substitute_block(const int vectors, const struct row_block *b, struct block x,
                             struct block saved, struct extremes extremes, ptrdiff_t lane)
{
    const vec signs = rotation_signs(b->conjugate);
    const struct const_block a = b->a;
    const int64_t first = b->first, rows = b->rows;
    ptrdiff_t offset[BLOCK_ROWS];
    row_offsets(offset, rows, a.row_step);
    struct register_block block;
    clear_block(vectors, &block);
    for (int64_t k = b->first_column; k < first; k += BLOCK_ROWS) {
        /* The rows that the division is about to read and write. */
        if (k / BLOCK_ROWS < BLOCK_ROWS) {
            const ptrdiff_t row = (first + k / BLOCK_ROWS) * x.row_step + lane;
            UNROLLED
            for (ptrdiff_t line = 0; line < (ptrdiff_t)vectors * LANES; line += LINE_REALS) {
                prefetch(x.at, row + line);
                prefetch(saved.at, row + line);
            }
        }
        const real *column = const_entry(a, 0, k), *row = entry(x, k, 0) + lane;
        for (int j = 0; j < BLOCK_ROWS; j++, column += a.column_step, row += x.row_step) {
            prefetch_a(column, j, &b->ahead);
            add_outer_product(vectors, &block, 0, column, offset, row, signs);
        }
    }

    UNROLLED
    for (int i = 0; i < BLOCK_ROWS; i++) {
        if (i >= rows)
            continue;
        real *row = entry(x, first + i, 0) + lane;
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++) {
            const vec given = vec_load(row + v * LANES);
            vec r = vec_subtract(given, block.sum[i][v]), solved = r;
            if (!b->unit) {
                r = turned(PARTS == 2, r, in_all_lanes(b->pivot[i]));
                solved = vec_divide(r, vec_splat(b->pivot[i].divisor));
            }
            vec_store(entry(saved, first + i, 0) + lane + v * LANES, given);
            block.sum[i][v] = r;
            vec_store(row + v * LANES, solved);
        }
        if (i + 1 < rows)
            add_outer_product(vectors, &block, i + 1, const_entry(a, 0, first + i), offset, row,
                              signs);
    }

    /* Only now are there registers to spare. The block holds the numerators. */
    UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++) {
        const ptrdiff_t at = lane + v * LANES;
        struct vector_extremes seen = load_extremes(extremes, at);
        UNROLLED
        for (int i = 0; i < BLOCK_ROWS; i++)
            if (i < rows)
                record_row(PARTS == 2, &seen, block.sum[i][v],
                           vec_load(entry(x, first + i, 0) + at));
        store_extremes(extremes, at, seen);
    }
}

static void substitute_columns(const struct triangle *t, int64_t first, int64_t end, struct block x,
                               struct block saved, const struct extremes *extremes)
{
    struct row_block b = {
        .ahead = lookahead_for(t->entries), .unit = t->unit, .conjugate = t->conjugate};
    for (b.first = 0; b.first < t->order; b.first += BLOCK_ROWS) {
        b.rows = smaller(BLOCK_ROWS, t->order - b.first);
        b.first_column = larger(0, b.first - t->band) / BLOCK_ROWS * BLOCK_ROWS;
        b.a = const_block_from(t->entries, b.first, 0);
        for (int i = 0; i < b.rows && !t->unit; i++)
            b.pivot[i] = pivot_of(const_entry(b.a, i, b.first + i), t->conjugate);
        for (int64_t column = first; column < end;) {
            const int64_t vectors = strip_vectors(end - column);
            WITH_CONSTANT_VECTORS(substitute_block, vectors, &b, x, saved, *extremes,
                                  column * PARTS);
            column += vectors * VECTOR_ENTRIES;
        }
    }
}

static void substitute_strips(const struct substitution *s)
{
    /* Every block of rows reads all those above it, so they must stay in the second cache. */
    enum { GROUP = 4 * STRIP_VECTORS * VECTOR_ENTRIES };
    clear_extremes(&s->extremes, s->columns);
    for (int64_t first = 0; first < s->columns; first += GROUP)
        substitute_columns(s->t, first, smaller(s->columns, first + GROUP), s->x, s->saved,
                           &s->extremes);
}

#endif
