/* Unguarded substitution in a diagonal tile. Each strip is solved into a packed copy, a register
 * block at a time, and only then takes the place of its input. */
#ifndef BLATRS_STRIP_SUBSTITUTE_H
#define BLATRS_STRIP_SUBSTITUTE_H

#include "kernels/packed_triangle.h"
#include "kernels/quotient.h"
#include "kernels/register_block.h"

/* One strip of a tile. */
struct strip {
    struct triangle t;
    struct tile_room room;
    struct const_block b;
    const struct lookahead *ahead; /* null once T is in the cache */
};

/* sum = A X[k:first], where A is the block's part of T. */
INLINE void multiply_left_of_block(const int vectors, const struct strip *s, struct const_block a,
                                   int64_t k, int64_t first, struct register_block *block)
{
    const ptrdiff_t step = (ptrdiff_t)vectors * LANES;
    const vec signs = rotation_signs(s->t.conjugate);
    ptrdiff_t offset[BLOCK_ROWS];
    row_offsets(offset, BLOCK_ROWS, a.row_step);
    const real *column = const_entry(a, 0, k), *row = s->room.solved + k * step;
    for (const int64_t end = s->ahead ? first : k + (first - k) % 4; k < end;
         k++, column += a.column_step, row += step) {
        if (s->ahead)
            prefetch_a(column, k, s->ahead);
        add_outer_product(vectors, block, 0, column, offset, row, signs);
    }
    for (const real *end = s->room.solved + first * step; row != end;
         column += 4 * a.column_step, row += 4 * step) {
        add_outer_product(vectors, block, 0, column, offset, row, signs);
        add_outer_product(vectors, block, 0, column + a.column_step, offset, row + step, signs);
        add_outer_product(vectors, block, 0, column + 2 * a.column_step, offset, row + 2 * step,
                          signs);
        add_outer_product(vectors, block, 0, column + 3 * a.column_step, offset, row + 3 * step,
                          signs);
    }
}

/* X[block] = inv(T[block, block]) (B[block] - sum) */
INLINE void divide_block(const int vectors, const struct strip *s, int64_t first, int64_t rows,
                         struct register_block *block)
{
    const ptrdiff_t step = (ptrdiff_t)vectors * LANES;
    const bool divides = __builtin_expect(!s->t.unit, 1);
    ptrdiff_t offset[BLOCK_ROWS];
    row_offsets(offset, rows, s->t.entries.row_step);
    const real *column = const_entry(s->t.entries, first, first),
               *given = const_entry(s->b, first, 0);
    real *row = s->room.solved + first * step, *numerators = s->room.numerators + first * step;
    const struct pivot *pivots = s->room.pivots + first;
    UNROLLED
    for (int i = 0; i < BLOCK_ROWS; i++) {
        if (i >= rows)
            continue;
        vec r[STRIP_VECTORS];
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++) {
            r[v] = vec_subtract(vec_load(given + v * LANES), block->sum[i][v]);
            if (PARTS == 2 && divides)
                r[v] = turned(true, r[v], in_all_lanes(pivots[i]));
            vec_store(numerators + i * step + v * LANES, r[v]);
        }
        if (divides) {
            const vec divisor = vec_splat(pivots[i].divisor);
            UNROLLED
            for (ptrdiff_t v = 0; v < vectors; v++)
                r[v] = vec_divide(r[v], divisor);
        }
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++)
            vec_store(row + i * step + v * LANES, r[v]);
        if (i + 1 < rows)
            add_outer_product(vectors, block, i + 1, column, offset, row + i * step,
                              rotation_signs(s->t.conjugate));
        UNROLLED
        for (ptrdiff_t lane = 0; lane < step; lane += LINE_REALS)
            prefetch(given, 2 * (ptrdiff_t)BLOCK_ROWS * s->b.row_step + lane);
        column += s->t.entries.column_step;
        given += s->b.row_step;
        FORGET_ORIGIN(column);
        FORGET_ORIGIN(given);
    }
}

/* A `direction` of 1 or -1 is that of a packed T. The steps are then constants. */
INLINE void substitute_whole_blocks(const int vectors, const int direction,
                                    const struct strip *given)
{
    struct strip s = *given;
    if (direction != 0) {
        ASSUME(s.room.packed != NULL);
        s.t.entries.row_step = (ptrdiff_t)direction * PARTS;
        s.ahead = NULL;
    }
    for (int64_t first = rows_of_first_block(s.t.order); first < s.t.order; first += BLOCK_ROWS) {
        struct register_block block;
        clear_block(vectors, &block);
        multiply_left_of_block(vectors, &s, left_of_block(s.t.entries, s.room.packed, first),
                               direction != 0 ? 0 : larger(0, first - s.t.band), first, &block);
        divide_block(vectors, &s, first, BLOCK_ROWS, &block);
    }
}

static NOINLINE void substitute_packed(const struct strip *s)
{
    if (s->t.entries.row_step > 0)
        substitute_whole_blocks(STRIP_VECTORS, 1, s);
    else
        substitute_whole_blocks(STRIP_VECTORS, -1, s);
}

static NOINLINE void substitute_any(int64_t vectors, const struct strip *s)
{
    WITH_CONSTANT_VECTORS(substitute_whole_blocks, vectors, 0, s);
}

/* Returns whether every total is finite. Only a vector with a zero in it needs a second look. */
INLINE bool record_strip(const int vectors, const struct tile_room *room, int64_t rows,
                         struct extremes extremes, ptrdiff_t lane)
{
    const real *r = room->numerators, *x = room->solved;
    const ptrdiff_t step = (ptrdiff_t)vectors * LANES, end = rows * step;
    struct vector_extremes seen[STRIP_VECTORS];
    UNROLLED
    for (int v = 0; v < vectors; v++)
        seen[v] = no_extremes();
    for (ptrdiff_t at = 0; at < end; at += step) {
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++)
            record_row_without_zeros(PARTS == 2, &seen[v], vec_load(r + at + v * LANES),
                                     vec_load(x + at + v * LANES));
    }
    bool is_finite = true;
    UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++) {
        struct vector_extremes all = extremes_without_zeros(PARTS == 2, seen[v]);
        if (!vec_is_at_most(vec_splat(REAL_MIN), all.smallest)) {
            all = no_extremes();
            for (ptrdiff_t at = v * LANES; at < end; at += step)
                record_row(PARTS == 2, &all, vec_load(r + at), vec_load(x + at));
        }
        store_extremes(extremes, lane + v * LANES, all);
        is_finite &= vec_is_at_most(all.total, vec_splat(REAL_MAX));
    }
    return is_finite;
}

INLINE void copy_strip(const int vectors, int64_t rows, struct block to, struct const_block from)
{
    for (int64_t row = 0; row < rows; row++)
        copy_reals(entry(to, row, 0), const_entry(from, row, 0), (ptrdiff_t)vectors * LANES);
}

INLINE void substitute_strip(const int vectors, const struct strip *strip,
                             const struct substitution *s, int64_t column)
{
    const int64_t order = strip->t.order;
    struct register_block block;
    clear_block(vectors, &block);
    divide_block(vectors, strip, 0, rows_of_first_block(order), &block);
    if (vectors == STRIP_VECTORS && strip->room.packed)
        substitute_packed(strip);
    else
        substitute_any(vectors, strip);
    if (!record_strip(vectors, &strip->room, order, s->extremes, column * PARTS))
        copy_strip(vectors, order, block_from(s->saved, 0, column), strip->b);
    copy_strip(vectors, order, block_from(s->x, 0, column),
               (struct const_block){strip->room.solved, (ptrdiff_t)vectors * LANES, PARTS});
}

static void substitute_strips(const struct substitution *s)
{
    const struct triangle *t = s->t;
    const struct lookahead ahead = lookahead_for(t->entries);
    struct strip strip = {*t, *s->room};
    if (!has_contiguous_columns(t->entries) ||
        s->columns <= (int64_t)STRIP_VECTORS * VECTOR_ENTRIES)
        strip.room.packed = NULL;
    if (strip.room.packed)
        pack_blocks(t->entries, strip.room.packed, rows_of_first_block(t->order), t->order);
    for (int64_t i = 0; i < t->order && !t->unit; i++)
        strip.room.pivots[i] = pivot_of(const_entry(t->entries, i, i), t->conjugate);
    for (int64_t column = 0; column < s->columns;) {
        const int64_t vectors = s->packed_x
                                    ? smaller(STRIP_VECTORS, (s->columns - column) / VECTOR_ENTRIES)
                                    : strip_vectors(s->columns - column);
        if (s->packed_x)
            strip.room.solved = s->packed_x + column * t->order;
        strip.b = as_const(block_from(s->x, 0, column));
        strip.ahead = column == 0 && !strip.room.packed ? &ahead : NULL;
        WITH_CONSTANT_VECTORS(substitute_strip, vectors, &strip, s, column);
        column += vectors * VECTOR_ENTRIES;
    }
}

#endif
