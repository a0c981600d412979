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
    STEPS_A_ROW = 16, /* C is prefetched a row at a time, as a burst would stall the first steps */
    NEAR_STEPS = 8,   /* how far ahead A is fetched to the first cache */
    FAR_REALS = 3 * LINE_REALS /* and to the second, down a column */
};

/* It follows the room for a packed block. */
struct source_of_block {
    struct const_block a;
    bool was_used;
};

_Static_assert(sizeof(struct source_of_block) <= LEAST_GEMM_DEPTH * sizeof(real), "it must fit");

enum reading { FROM_PACKED, WHILE_PACKING, FROM_NEW_ROWS, FROM_ROWS, FROM_ANYWHERE };

/* C -= A X for a register block. `depth` counts the rows of X, and so reals of A. */
struct block_product {
    int64_t rows, depth;
    struct const_block a;
    real *packed;
    const real *x;
    real *c;
    ptrdiff_t x_row_step, c_row_step;
};

/* One column of A, whose entries have `parts` reals that each meet a row of X. */
INLINE void multiply_column(const int vectors, const enum reading reading, const int parts,
                            struct register_block *block, const struct block_product *p,
                            const ptrdiff_t offset[BLOCK_ROWS], const real *column, int64_t k)
{
    const ptrdiff_t x_step = reading == FROM_ANYWHERE ? p->x_row_step : STRIP_REALS;
    const ptrdiff_t reals = (ptrdiff_t)BLOCK_ROWS * parts;
    UNROLLED
    for (int part = 0; part < parts; part++)
        add_outer_product(vectors, block, 0, column + part, offset, p->x + (k + part) * x_step,
                          vec_splat(1));
    if (reading != WHILE_PACKING)
        return;
    UNROLLED
    for (ptrdiff_t line = 0; line < reals; line += LINE_REALS) {
        prefetch_to_second_cache(column, (ptrdiff_t)FAR_REALS * parts + line);
        prefetch(column, NEAR_STEPS * p->a.column_step + reals - 1 - line);
    }
    copy_reals(p->packed + k * BLOCK_ROWS, column, reals);
}

INLINE void multiply_block(const int vectors, const enum reading reading, const int parts,
                           const struct block_product *given)
{
    const struct block_product p = *given;
    const bool by_rows = reading == FROM_NEW_ROWS || reading == FROM_ROWS;
    const ptrdiff_t step = reading == FROM_PACKED ? (ptrdiff_t)BLOCK_ROWS * parts
                           : by_rows              ? 1
                                                  : p.a.column_step;
    const int64_t rows = reading == FROM_ANYWHERE ? p.rows : BLOCK_ROWS;
    const real *column = reading == FROM_PACKED ? p.packed : p.a.at;
    ptrdiff_t offset[BLOCK_ROWS];
    row_offsets(offset, rows, by_rows || reading == FROM_ANYWHERE ? p.a.row_step : parts);
    struct register_block block;
    clear_block(vectors, &block);
    int64_t k = 0;
    for (int64_t row = 0; reading != FROM_ANYWHERE && k + STEPS_A_ROW <= p.depth; row++) {
        UNROLLED
        for (ptrdiff_t lane = 0; lane < (ptrdiff_t)vectors * LANES; lane += LINE_REALS)
            prefetch(p.c, smaller(row, BLOCK_ROWS - 1) * p.c_row_step + lane);
        for (int i = 0; reading == FROM_NEW_ROWS && i < BLOCK_ROWS; i++) {
            UNROLLED
            for (ptrdiff_t line = 0; line < STEPS_A_ROW; line += LINE_REALS)
                prefetch_to_second_cache(column, (BLOCK_ROWS + i) * p.a.row_step + line);
        }
#pragma GCC unroll 4
        for (int j = 0; j < STEPS_A_ROW; j += parts, k += parts, column += step)
            multiply_column(vectors, reading, parts, &block, &p, offset, column, k);
    }
    for (; k < p.depth; k += parts, column += step)
        multiply_column(vectors, reading, parts, &block, &p, offset, column, k);
    subtract_block(vectors, &block, rows, p.c, p.c_row_step);
}

#define DEFINE_PRODUCT(name, reading, parts)                                         \
    static NOINLINE void name(int64_t columns, const struct block_product *p)        \
    {                                                                                \
        WITH_CONSTANT_VECTORS(multiply_block, columns / LANES, reading, (parts), p); \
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
    memcpy(packed + depth * BLOCK_ROWS, &(struct source_of_block){a, false},
           sizeof(struct source_of_block));
}

static void multiply_noted(int64_t rows, int64_t columns, int64_t depth, real *packed,
                           const real *x, real *c, ptrdiff_t c_row_step)
{
    char *note = (char *)(packed + depth * BLOCK_ROWS);
    struct source_of_block source;
    memcpy(&source, note, sizeof source);
    memcpy(note + offsetof(struct source_of_block, was_used), &(bool){true}, sizeof(bool));
    struct block_product p = {rows, depth, source.a, packed, x, NULL, STRIP_REALS, c_row_step};
    p.c = c;
    const bool pairs = has_columns_of_pairs(source.a);
    if (rows < BLOCK_ROWS)
        (pairs ? multiply_any_pairs : multiply_any_reals)(columns, &p);
    else if (source.a.column_step == 1)
        (source.was_used ? multiply_rows : multiply_new_rows)(columns, &p);
    else if (source.was_used)
        (pairs ? multiply_packed_pairs : multiply_packed_reals)(columns, &p);
    else
        (pairs ? multiply_and_pack_pairs : multiply_and_pack_reals)(columns, &p);
}

static void multiply_unpacked(const struct update *u, bool pairs)
{
    for (int64_t row = 0; row < u->rows; row += BLOCK_ROWS)
        for (int64_t column = 0; column < u->columns; column += STRIP_REALS)
            (pairs ? multiply_any_pairs : multiply_any_reals)(
                u->columns - column,
                &(struct block_product){smaller(BLOCK_ROWS, u->rows - row), u->depth,
                                        const_block_from(u->a, row, 0), NULL,
                                        const_entry(u->x, 0, column), entry(u->c, row, column),
                                        u->x.row_step, u->c.row_step});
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
