/* A very short strip is too little work for a trip through workspace. So a few columns go from B
 * into registers, and straight back. It makes the same sums as the strips, and passes only what
 * they would pass. */
#ifndef BLATRS_PLAIN_THIN_H
#define BLATRS_PLAIN_THIN_H

#include "tiers/plain/measure.h"
#include "tiers/plain/transfer.h"
#include "verdict/lanes.h"

/* Two vectors go together, since one would wait for its divisions. */
enum { THIN_ORDER = 4, THIN_VECTORS = 2, THIN_COLUMNS = THIN_VECTORS * VECTOR_ENTRIES };

enum thin_layout {
    BY_ROWS, /* of B, which are contiguous */
    BY_COLUMNS,
    END_TO_END /* columns that are shorter than a piece, with no gaps between them */
};

INLINE void load_thin(const int order, const enum thin_layout layout, vec x[THIN_ORDER],
                      struct block b)
{
    real rows[THIN_ORDER][LANES];
    if (layout == BY_COLUMNS && order >= PIECE_ENTRIES)
        columns_to_vectors(1, NULL, order, VECTOR_ENTRIES, (struct block){rows[0], LANES, PARTS},
                           as_const(b));
#pragma omp simd
    for (int lane = 0; lane < (layout == END_TO_END ? LANES : 0); lane++) {
        UNROLLED
        for (int i = 0; i < order; i++)
            rows[i][lane] = b.at[lane * order + i];
    }
    UNROLLED
    for (int i = 0; i < order; i++)
        x[i] = layout == BY_ROWS ? vec_load(entry(b, i, 0))
               : layout == BY_COLUMNS && order < PIECE_ENTRIES
                   ? vec_load_entries(b.at + (ptrdiff_t)i * PARTS, b.column_step, VECTOR_ENTRIES)
                   : vec_load(rows[i]);
}

INLINE void store_thin(const int order, const enum thin_layout layout, struct block b,
                       const vec x[THIN_ORDER])
{
    real rows[THIN_ORDER][LANES];
    const struct const_block solved = {rows[0], LANES, PARTS};
    const bool by_pieces = layout == BY_COLUMNS && order >= PIECE_ENTRIES;
    UNROLLED
    for (int i = 0; i < order; i++)
        vec_store(layout == BY_ROWS ? entry(b, i, 0) : rows[i],
                  by_pieces ? x[i] : vec_add(x[i], vec_splat(0)));
    if (by_pieces)
        vectors_to_columns(1, false, order, VECTOR_ENTRIES, b, solved);
    if (layout == BY_ROWS || by_pieces)
        return;
    const ptrdiff_t step = layout == END_TO_END ? order : b.column_step;
#pragma omp simd
    for (ptrdiff_t c = 0; c < VECTOR_ENTRIES; c++) {
        UNROLLED
        for (ptrdiff_t i = 0; i < (ptrdiff_t)order * PARTS; i++)
            b.at[c * step + i] = rows[i / PARTS][c * PARTS + i % PARTS];
    }
}

/* T, where no store to B can be taken to change it. */
struct thin_triangle {
    real entries[THIN_ORDER][THIN_ORDER][PARTS];
    struct pivot pivots[THIN_ORDER];
    bool unit, conjugate;
};

INLINE void substitute_thin(const int order, const struct thin_triangle *t,
                            vec x[THIN_VECTORS][THIN_ORDER])
{
    UNROLLED
    for (int step = 0; step < order * THIN_VECTORS; step++) {
        const int j = step / THIN_VECTORS;
        vec *r = x[step % THIN_VECTORS];
        if (__builtin_expect(!t->unit, 1))
            r[j] = divide_by(PARTS == 2, r[j], in_all_lanes(t->pivots[j]));
        const vec operand[2] = {r[j], vec_rotate(r[j], rotation_signs(t->conjugate))};
        UNROLLED
        for (int i = j + 1; i < order; i++) {
            UNROLLED
            for (int part = 0; part < PARTS; part++)
                r[i] =
                    vec_multiply_subtract(vec_splat(t->entries[i][j][part]), operand[part], r[i]);
        }
    }
}

INLINE void reverse_thin(const int order, vec x[THIN_ORDER])
{
    UNROLLED
    for (int i = 0; i < order / 2; i++) {
        const vec kept = x[i];
        x[i] = x[order - 1 - i];
        x[order - 1 - i] = kept;
    }
}

/* The least size of b and x with which the survey still vouches for zeros. */
static real least_beside_zeros(const struct limits *limits)
{
    real least = limits->least;
    while (least <= REAL_MAX && may_have_underflowed(limits, least))
        least *= power_of_two(MAX_EXPONENT / 16);
    return least;
}

/* The second look at columns that have zeros or tiny entries. */
INLINE bool stand_beside_zeros(const int order, const enum thin_layout layout,
                               struct plain_factor *f, struct block b,
                               vec x[THIN_VECTORS][THIN_ORDER], vec total, real least)
{
    struct lane_sizes seen = {total, vec_splat(REAL_MAX)};
    UNROLLED
    for (int64_t v = 0; v < THIN_VECTORS; v++) {
        vec given[THIN_ORDER];
        load_thin(order, layout, given, block_from(b, 0, v * VECTOR_ENTRIES));
        UNROLLED
        for (int i = 0; i < order; i++)
            seen.smallest =
                min_unless_zero(min_unless_zero(seen.smallest, exposed_size(f, x[v][i])),
                                exposed_size(f, given[i]));
    }
    return least > 0 && all_lanes_stand(&(struct limits){least, f->limits.most, NO_WITNESS}, seen);
}

INLINE int64_t solve_thin_as(const int order, const enum thin_layout layout, struct plain_factor *f,
                             const struct thin_triangle *t, struct block b, int64_t columns)
{
    const struct limits limits = {f->limits.least, f->limits.most, NO_WITNESS};
    const bool turns = layout != BY_ROWS && f->t->entries.row_step < 0;
    const real beside_zeros = f->least_beside_zeros;
    if (layout == BY_ROWS)
        b = in_direction_of(f->t, b, order);
    int64_t first = 0;
    for (; first + THIN_COLUMNS <= columns; first += THIN_COLUMNS) {
        vec x[THIN_VECTORS][THIN_ORDER];
        UNROLLED
        for (int64_t v = 0; v < THIN_VECTORS; v++) {
            load_thin(order, layout, x[v], block_from(b, 0, first + v * VECTOR_ENTRIES));

            if (turns)
                reverse_thin(order, x[v]);
        }
        prefetch_columns(block_from(b, 0, first), layout == BY_ROWS, order, THIN_COLUMNS);
        substitute_thin(order, t, x);
        struct lane_sizes seen = {vec_abs(x[0][0]), exposed_size(f, x[0][0])};
        UNROLLED
        for (int i = 1; i < order * THIN_VECTORS; i++) {
            const vec row = x[i % THIN_VECTORS][i / THIN_VECTORS];
            seen = (struct lane_sizes){vec_add(seen.total, vec_abs(row)),
                                       vec_min(seen.smallest, exposed_size(f, row))};
        }
        if (__builtin_expect(!all_lanes_stand(&limits, seen), 0) &&
            !stand_beside_zeros(order, layout, f, block_from(b, 0, first), x, seen.total,
                                beside_zeros))
            break;
        UNROLLED
        for (int64_t v = 0; v < THIN_VECTORS; v++) {
            if (turns)
                reverse_thin(order, x[v]);
            store_thin(order, layout, block_from(b, 0, first + v * VECTOR_ENTRIES), x[v]);
        }
    }
    return first;
}

INLINE int64_t solve_thin_of_order(const int order, struct plain_factor *f, struct block b,
                                   int64_t columns)
{
    struct thin_triangle t;
    t.unit = f->t->unit;
    t.conjugate = f->t->conjugate;
    for (int i = 0; i < order; i++) {
        for (int j = 0; j < i; j++)
            copy_entry(t.entries[i][j], const_entry(f->t->entries, i, j));
        t.pivots[i] = t.unit       ? (struct pivot){1, 0, 1}
                      : PARTS == 2 ? f->pivots[i]
                                   : (struct pivot){1, 0, *const_entry(f->t->entries, i, i)};
    }
    if (b.column_step == PARTS)
        return solve_thin_as(order, BY_ROWS, f, &t, b, columns);
    if (PARTS == 1 && order > 1 && order < PIECE_ENTRIES && b.column_step == order)
        return solve_thin_as(order, END_TO_END, f, &t, b, columns);
    return solve_thin_as(order, BY_COLUMNS, f, &t, b, columns);
}

/* The rows of B ascend in memory. Returns how many columns it has solved, from the first. */
static NOINLINE int64_t solve_thin(struct plain_factor *f, const struct block *b, int64_t columns)
{
    _Static_assert(THIN_ORDER == 4, "each order has its case");
    const int64_t order = f->t->order;
    const int64_t solved = order == 4   ? solve_thin_of_order(4, f, *b, columns)
                           : order == 3 ? solve_thin_of_order(3, f, *b, columns)
                           : order == 2 ? solve_thin_of_order(2, f, *b, columns)
                                        : solve_thin_of_order(1, f, *b, columns);
    if (solved + THIN_COLUMNS <= columns && f->least_beside_zeros == 0)
        f->least_beside_zeros = least_beside_zeros(&f->limits);
    return solved;
}

#endif
