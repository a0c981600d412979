/* C -= A X for a few columns, at the speed of memory: vectors run along A, whichever way it lies.
 * Each column of C and X is contiguous. `width` columns share each load of A. */
#ifndef BLATRS_STREAM_UPDATE_H
#define BLATRS_STREAM_UPDATE_H

#include "kernels/move.h"

enum {
    STREAMS = 8 / PARTS, /* columns or rows of A that are read side by side */
    MOST_WIDTH = 4,
    AHEAD_REALS = (sizeof(vec) < CACHE_LINE ? 8 : 24) * LINE_REALS
};

/* Prefetches ahead of place i in `streams` runs of `count` reals, and at their ends in the runs
 * that come next. The hardware would take several misses to find each new run. Once for each
 * line is enough. */
INLINE void prefetch_streams(const int streams, const real *a, ptrdiff_t step, int64_t i,
                             int64_t count)
{
    if (count <= AHEAD_REALS || i % LINE_REALS >= LANES)
        return;
    const ptrdiff_t ahead =
        i + AHEAD_REALS + (i + AHEAD_REALS < count ? 0 : streams * step - count);
    UNROLLED
    for (int j = 0; j < streams; j++)
        prefetch(a, ahead + j * step);
}

/* c -= a[0] x[0] + ... for `count` reals of `streams` columns of A, from place i. */
INLINE void subtract_columns_once(const int width, const int streams, const struct update *u,
                                  const real *a, vec factor[STREAMS][MOST_WIDTH][PARTS], int64_t i,
                                  int64_t count)
{
    vec sum[MOST_WIDTH];
    UNROLLED
    for (int j = 0; j < streams; j++) {
        const vec column = vec_load_up_to(a + i + j * u->a.column_step, count);
        UNROLLED
        for (int w = 0; w < width; w++) {
            sum[w] = vec_multiply_add(column, factor[j][w][0], j == 0 ? vec_splat(0) : sum[w]);
            if (PARTS == 2)
                sum[w] = vec_multiply_add(vec_swap_pairs(column), factor[j][w][PARTS - 1], sum[w]);
        }
    }
    UNROLLED
    for (int w = 0; w < width; w++) {
        real *c = entry(u->c, 0, w) + i;
        vec_store_up_to(c, vec_subtract(vec_load_up_to(c, count), sum[w]), count);
    }
}

INLINE void subtract_columns(const int width, const int streams, const bool prefetches,
                             const struct update *u, int64_t k)
{
    vec factor[STREAMS][MOST_WIDTH][PARTS];
    UNROLLED
    for (int j = 0; j < streams; j++) {
        UNROLLED
        for (int w = 0; w < width; w++) {
            const real *x = const_entry(u->x, k + j, w);
            const real re = x[0], im = x[PARTS - 1];
            factor[j][w][PARTS - 1] = vec_pairs(u->conjugate ? im : -im, im);
            factor[j][w][0] = PARTS == 2 ? vec_pairs(re, u->conjugate ? -re : re) : vec_splat(re);
        }
    }
    const real *a = const_entry(u->a, 0, k);
    const int64_t count = u->rows * PARTS;
    int64_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        if (prefetches)
            prefetch_streams(streams, a, u->a.column_step, i, count);
        subtract_columns_once(width, streams, u, a, factor, i, LANES);
    }
    if (i < count)
        subtract_columns_once(width, streams, u, a, factor, i, count - i);
}

/* For complex entries sum[.][0] gathers (re re, im im) and sum[.][1] gathers (re im, im re). */
INLINE void add_row_products(vec sum[STREAMS][PARTS], const real *a,
                             const ptrdiff_t offset[STREAMS], const real *x, int64_t count)
{
    const vec operand = vec_load_up_to(x, count);
    UNROLLED
    for (int i = 0; i < STREAMS; i++) {
        const vec row = vec_load_up_to(a + offset[i], count);
        sum[i][0] = vec_multiply_add(row, operand, sum[i][0]);
        if (PARTS == 2)
            sum[i][PARTS - 1] = vec_multiply_add(row, vec_swap_pairs(operand), sum[i][PARTS - 1]);
    }
}

/* For one column. */
INLINE void subtract_rows(const bool prefetches, const struct update *u, int64_t first)
{
    const int64_t rows = smaller(STREAMS, u->rows - first), count = u->depth * PARTS;
    const real *a = const_entry(u->a, first, 0);
    vec sum[STREAMS][PARTS];
    ptrdiff_t offset[STREAMS];
    UNROLLED
    for (int i = 0; i < STREAMS; i++) {
        for (int part = 0; part < PARTS; part++)
            sum[i][part] = vec_splat(0);
        offset[i] = smaller(i, rows - 1) * u->a.row_step;
    }
    int64_t k = 0;
    for (; k + LANES <= count; k += LANES) {
        if (prefetches)
            prefetch_streams(STREAMS, a, u->a.row_step, k, count);
        add_row_products(sum, a + k, offset, u->x.at + k, LANES);
    }
    if (k < count)
        add_row_products(sum, a + k, offset, u->x.at + k, count - k);

    const real sign = u->conjugate ? -1 : 1;
    UNROLLED
    for (int i = 0; i < STREAMS; i++) {
        if (i >= rows)
            continue;
        real *c = entry(u->c, first + i, 0);
        if (PARTS == 2) {
            sum[i][0] = vec_times_signs(sum[i][0], vec_pairs(1, -sign));
            c[PARTS - 1] -= vec_sum(vec_times_signs(sum[i][PARTS - 1], vec_pairs(1, sign)));
        }
        c[0] -= vec_sum(sum[i][0]);
    }
}

/* r -= a x, for runs of `count` entries that go forwards in memory. */
INLINE void subtract_dot_product(real *r, const real *a, const real *x, int64_t count,
                                 bool conjugate)
{
    vec straight = vec_splat(0), crossed = vec_splat(0);
    for (int64_t i = 0; i < count * PARTS; i += LANES) {
        const vec of_a = vec_load_up_to(a + i, count * PARTS - i),
                  of_x = vec_load_up_to(x + i, count * PARTS - i);
        straight = vec_multiply_add(of_a, of_x, straight);
        crossed = vec_multiply_add(of_a, vec_swap_pairs(of_x), crossed);
    }
    const real sign = conjugate ? -1 : 1;
    if (PARTS == 2)
        r[PARTS - 1] -= vec_sum(vec_times_signs(crossed, vec_pairs(1, sign)));
    r[0] -= vec_sum(PARTS == 2 ? vec_times_signs(straight, vec_pairs(1, -sign)) : straight);
}

INLINE void subtract_all_columns(const int width, const bool prefetches, const struct update u)
{
    const int streams = width > 2 && PARTS == 1 ? STREAMS / 2 : STREAMS;
    int64_t k = 0;
    for (; k + streams <= u.depth; k += streams)
        subtract_columns(width, streams, prefetches, &u, k);
    for (; k < u.depth; k++)
        subtract_columns(width, 1, prefetches, &u, k);
}

static void update_one_column(const struct update *given)
{
    const struct update u = in_memory_order(*given);
    if (has_contiguous_columns(u.a))
        subtract_all_columns(1, true, u);
    else
        for (int64_t row = 0; row < u.rows; row += STREAMS)
            subtract_rows(true, &u, row);
}

/* The first `width` columns of a panel, turned into contiguous ones and back. A's columns are
 * contiguous too. */
INLINE void update_few_columns(const int width, const struct update *given)
{
    /* Memory streams best in long runs, and C must stay in the first cache. */
    enum { C_REALS = 32768 / sizeof(real), X_REALS = MOST_DEPTH * PARTS };
    _Alignas(CACHE_LINE) real c[C_REALS + MOST_WIDTH * LINE_REALS], x[MOST_WIDTH * X_REALS];
    const struct update u = in_memory_order(*given);
    struct update part = u;
    part.c = (struct block){c, PARTS, C_REALS / width + LINE_REALS};
    part.x = (struct const_block){x, PARTS, X_REALS};
    copy_block(u.depth, width, (struct block){x, PARTS, X_REALS}, u.x);
    const int64_t parts = divide_up(u.rows, C_REALS / width / PARTS);
    const int64_t height = round_up(divide_up(u.rows, parts), VECTOR_ENTRIES);
    for (int64_t row = 0; row < u.rows; row += height) {
        part.rows = smaller(height, u.rows - row);
        part.a = const_block_from(u.a, row, 0);
        copy_block(part.rows, width, part.c, as_const(block_from(u.c, row, 0)));
        subtract_all_columns(width, true, part);
        copy_block(part.rows, width, block_from(u.c, row, 0), as_const(part.c));
    }
}

static void update_two_columns(const struct update *u)
{
    update_few_columns(2, u);
}

static void update_four_columns(const struct update *u)
{
    update_few_columns(4, u);
}

#endif
