/* The microkernel and packing kernels that BLIS runs. Real precisions only.
 *
 * A is not packed ahead, which would leave the arithmetic idle while memory is read. Its packing
 * kernel only notes where a block of rows lies. If A's columns are contiguous, the first product
 * with that block copies it as it goes. If its rows are, they are as good as packed. */
#ifndef BLATRS_KERNELS_GEMM_H
#define BLATRS_KERNELS_GEMM_H

#include "kernels/register_block.h"

#include <string.h>

enum {
    STRIP_REALS = STRIP_VECTORS * LANES,
    GEMM_ROWS =
        BLOCK_ROWS < 8
            ? 24
            : 16,     /* several register blocks, as a call from BLIS costs a few percent of one */
    STEPS_A_ROW = 16, /* C is prefetched a row at a time, and on into the next block */
    NEAR_STEPS = 8,   /* how far ahead A is fetched to the first cache */
    FAR_REALS = 3 * LINE_REALS /* and to the second, down a column */
};

/* It follows the room for those rows. */
struct source_of_block {
    struct const_block a;
    bool was_used;
};

_Static_assert(sizeof(struct source_of_block) <= LEAST_GEMM_DEPTH * sizeof(real), "it must fit");

enum reading { FROM_PACKED, WHILE_PACKING, FROM_NEW_ROWS, FROM_ROWS, FROM_ANYWHERE };

/* The shape of a loop, which is known when compiling. Entries of A have `parts` reals that each
 * meet a row of X. With two `blocks` it packs both and multiplies the first, or else multiplies
 * both. */
struct loop_shape {
    int vectors, blocks, parts;
    enum reading reading;
    bool has_packed_x;
};

/* C -= A X for some register blocks. `depth` counts the rows of X, and so reals of A. */
struct block_product {
    int64_t rows, depth;
    struct const_block a;
    real *packed;
    const real *x;
    real *c;
    ptrdiff_t x_row_step, c_row_step;
};

INLINE struct block_product blocks_after(struct block_product p, int64_t blocks)
{
    p.rows -= blocks * BLOCK_ROWS;
    p.a.at += blocks * BLOCK_ROWS * p.a.row_step;
    p.packed += blocks * BLOCK_ROWS * p.depth;
    p.c += blocks * BLOCK_ROWS * p.c_row_step;
    return p;
}

INLINE bool multiplies_two(const struct loop_shape loop)
{
    return loop.blocks == 2 && loop.reading != WHILE_PACKING;
}

/* The column of A that meets row k of X. */
INLINE void multiply_column(const struct loop_shape loop, struct register_block *block,
                            struct register_block *second, const struct block_product *p,
                            const ptrdiff_t offset[BLOCK_ROWS], const real *column, int64_t k)
{
    const ptrdiff_t x_step = loop.has_packed_x ? STRIP_REALS : p->x_row_step;
    const ptrdiff_t reals = (ptrdiff_t)BLOCK_ROWS * loop.parts, of_all = reals * loop.blocks;
    const ptrdiff_t to_second =
        BLOCK_ROWS * (loop.reading == FROM_PACKED ? p->depth : p->a.row_step);
    UNROLLED
    for (int part = 0; part < loop.parts; part++) {
        const real *row = p->x + (k + part) * x_step;
        add_outer_product(loop.vectors, block, 0, column + part, offset, row, vec_splat(1));
        if (multiplies_two(loop))
            add_outer_product(loop.vectors, second, 0, column + to_second + part, offset, row,
                              vec_splat(1));
    }
    if (loop.reading != WHILE_PACKING)
        return;
    UNROLLED
    for (ptrdiff_t line = 0; line < of_all; line += LINE_REALS) {
        prefetch_to_second_cache(column, (ptrdiff_t)FAR_REALS * loop.parts + line);
        prefetch(column, NEAR_STEPS * p->a.column_step + of_all - 1 - line);
    }
    copy_reals(p->packed + k * BLOCK_ROWS, column, reals);
    if (loop.blocks == 2)
        copy_reals(p->packed + (p->depth + k) * BLOCK_ROWS, column + reals, reals);
}

INLINE void multiply_block(const struct loop_shape loop, const struct block_product p)
{
    const enum reading reading = loop.reading;
    const bool by_rows = reading == FROM_NEW_ROWS || reading == FROM_ROWS;
    const ptrdiff_t step = reading == FROM_PACKED ? (ptrdiff_t)BLOCK_ROWS * loop.parts
                           : by_rows              ? 1
                                                  : p.a.column_step;
    const int64_t rows = reading == FROM_ANYWHERE ? p.rows : BLOCK_ROWS;
    const real *column = reading == FROM_PACKED ? p.packed : p.a.at;
    ptrdiff_t offset[BLOCK_ROWS];
    row_offsets(offset, rows, by_rows || reading == FROM_ANYWHERE ? p.a.row_step : loop.parts);
    struct register_block block, second;
    clear_block(loop.vectors, &block);
    clear_block(loop.vectors, &second);
    int64_t k = 0;
    for (ptrdiff_t row = 0; reading != FROM_ANYWHERE && k + STEPS_A_ROW <= p.depth;
         row += p.c_row_step) {
        UNROLLED
        for (ptrdiff_t lane = 0; lane < (ptrdiff_t)loop.vectors * LANES; lane += LINE_REALS)
            prefetch(p.c, row + lane);
        for (int i = 0; reading == FROM_NEW_ROWS && i < BLOCK_ROWS; i++) {
            UNROLLED
            for (ptrdiff_t line = 0; line < STEPS_A_ROW; line += LINE_REALS)
                prefetch_to_second_cache(column, (BLOCK_ROWS + i) * p.a.row_step + line);
        }
        /* Unrolled by hand, as GCC would unroll the wrong one of two loops. */
        for (const int64_t end = k + STEPS_A_ROW; k < end;
             k += 4, column += 4 / loop.parts * step) {
            multiply_column(loop, &block, &second, &p, offset, column, k);
            multiply_column(loop, &block, &second, &p, offset, column + step, k + loop.parts);
            if (loop.parts == 2)
                continue;
            multiply_column(loop, &block, &second, &p, offset, column + 2 * step, k + 2);
            multiply_column(loop, &block, &second, &p, offset, column + 3 * step, k + 3);
        }
    }
    for (; k < p.depth; k += loop.parts, column += step)
        multiply_column(loop, &block, &second, &p, offset, column, k);
    subtract_block(loop.vectors, &block, rows, p.c, p.c_row_step);
    if (multiplies_two(loop))
        subtract_block(loop.vectors, &second, rows, p.c + BLOCK_ROWS * p.c_row_step, p.c_row_step);
}

/* Short blocks go by twos where one would take only part of each cache line of A, or where its one
 * vector has too few sums to keep the arithmetic busy. */
INLINE void multiply_blocks(const int vectors, const enum reading reading, const int parts,
                            const bool has_packed_x, const struct block_product *given)
{
    const struct loop_shape one = {vectors, 1, parts, reading, has_packed_x},
                            two = {vectors, 2, parts, reading, has_packed_x};
    const bool by_twos =
        BLOCK_ROWS < 8 && (reading == WHILE_PACKING ? BLOCK_ROWS * parts < LINE_REALS
                                                    : vectors == 1 && reading != FROM_NEW_ROWS);
    struct block_product p = *given;
    if (reading == FROM_ANYWHERE) {
        multiply_block(one, p);
        return;
    }
    for (; by_twos && p.rows >= 2 * (int64_t)BLOCK_ROWS; p = blocks_after(p, 2)) {
        multiply_block(two, p);
        if (reading == WHILE_PACKING)
            multiply_block((struct loop_shape){vectors, 1, parts, FROM_PACKED, has_packed_x},
                           blocks_after(p, 1));
    }
    for (; p.rows >= BLOCK_ROWS; p = blocks_after(p, 1))
        multiply_block(one, p);
}

#define DEFINE_PRODUCT(name, reading, parts)                                                     \
    static NOINLINE void name(int64_t columns, const struct block_product *p)                    \
    {                                                                                            \
        if ((reading) != FROM_ANYWHERE && p->x_row_step == STRIP_REALS)                          \
            WITH_CONSTANT_VECTORS(multiply_blocks, columns / LANES, reading, (parts), true, p);  \
        else                                                                                     \
            WITH_CONSTANT_VECTORS(multiply_blocks, columns / LANES, reading, (parts), false, p); \
    }

DEFINE_PRODUCT(multiply_packed_reals, FROM_PACKED, 1)
DEFINE_PRODUCT(multiply_packed_pairs, FROM_PACKED, 2)
DEFINE_PRODUCT(multiply_and_pack_reals, WHILE_PACKING, 1)
DEFINE_PRODUCT(multiply_and_pack_pairs, WHILE_PACKING, 2)
DEFINE_PRODUCT(multiply_new_rows, FROM_NEW_ROWS, 1)
DEFINE_PRODUCT(multiply_rows, FROM_ROWS, 1)
DEFINE_PRODUCT(multiply_any_reals, FROM_ANYWHERE, 1)
DEFINE_PRODUCT(multiply_any_pairs, FROM_ANYWHERE, 2)

static void note_source(int64_t depth, struct const_block a, real *packed)
{
    memcpy(packed + depth * GEMM_ROWS, &(struct source_of_block){a, false},
           sizeof(struct source_of_block));
}

/* `was_used` tells whether an earlier strip has met these rows of A. */
INLINE void multiply_strip(int64_t columns, struct block_product *p, bool pairs, bool was_used)
{
    if (p->a.column_step == 1)
        (was_used ? multiply_rows : multiply_new_rows)(columns, p);
    else if (was_used)
        (pairs ? multiply_packed_pairs : multiply_packed_reals)(columns, p);
    else
        (pairs ? multiply_and_pack_pairs : multiply_and_pack_reals)(columns, p);
    if (p->rows % BLOCK_ROWS == 0)
        return;
    *p = blocks_after(*p, p->rows / BLOCK_ROWS);
    (pairs ? multiply_any_pairs : multiply_any_reals)(columns, p);
}

static void multiply_noted(int64_t rows, int64_t columns, int64_t depth, real *packed,
                           const real *x, ptrdiff_t x_row_step, real *c, ptrdiff_t c_row_step)
{
    char *note = (char *)(packed + depth * GEMM_ROWS);
    struct source_of_block source;
    memcpy(&source, note, sizeof source);
    memcpy(note + offsetof(struct source_of_block, was_used), &(bool){true}, sizeof(bool));
    struct block_product p = {rows, depth, source.a, packed, x, NULL, x_row_step, c_row_step};
    p.c = c;
    multiply_strip(columns, &p, has_columns_of_pairs(source.a), source.was_used);
}

/* X is read where it lies, and a few rows of A at a time are packed on the stack. */
static void multiply_directly(const struct update *u, bool pairs)
{
    _Alignas(CACHE_LINE) real packed[MOST_BLOCK_ROWS * MOST_DEPTH];
    const bool is_contiguous = pairs || u->a.row_step == 1 || u->a.column_step == 1;
    const int64_t height = is_contiguous ? MOST_BLOCK_ROWS : BLOCK_ROWS;
    for (int64_t row = 0; row < u->rows; row += height) {
        for (int64_t column = 0, count; column < u->columns; column += count) {
            count = u->packed_x ? smaller(STRIP_REALS, u->columns - column)
                                : strip_vectors(u->columns - column) * LANES;
            const struct const_block x =
                u->packed_x ? packed_strip(u, column, count) : const_block_from(u->x, 0, column);
            struct block_product p = {smaller(height, u->rows - row),
                                      u->depth,
                                      const_block_from(u->a, row, 0),
                                      packed,
                                      x.at,
                                      entry(u->c, row, column),
                                      x.row_step,
                                      u->c.row_step};
            if (is_contiguous)
                multiply_strip(count, &p, pairs, column > 0);
            else
                multiply_any_reals(count, &p);
        }
    }
}

/* A short strip is not padded, as the microkernel reads only the vectors that it needs. */
static void pack_x(int64_t columns, int64_t depth, const real *x, ptrdiff_t row_step, real *packed)
{
    for (int64_t k = 0; k < depth; k++) {
        UNROLLED
        for (ptrdiff_t lane = 0; lane < STRIP_REALS; lane += LANES)
            if (lane < columns)
                vec_store(packed + k * STRIP_REALS + lane, vec_load(x + k * row_step + lane));
    }
}

#endif
