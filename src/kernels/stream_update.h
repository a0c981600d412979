/* C -= A X for a few columns, at the speed of memory: vectors run along A, whichever way it lies.
 * Each column of C and X is contiguous. `width` columns share each load of A. */
#ifndef BLATRS_STREAM_UPDATE_H
#define BLATRS_STREAM_UPDATE_H

#include "kernels/move.h"

enum {
    MOST_STREAMS = 8,
    STREAMS = MOST_STREAMS / PARTS, /* columns or rows of A that are read side by side */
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

/* What a run of A, and then the same with its parts swapped, is multiplied by to make A x. */
INLINE void spread_factor(vec factor[PARTS], const real *x, bool conjugate)
{
    const real re = x[0], im = x[PARTS - 1];
    factor[PARTS - 1] = vec_pairs(conjugate ? im : -im, im);
    factor[0] = PARTS == 2 ? vec_pairs(re, conjugate ? -re : re) : vec_splat(re);
}

/* c -= column[0] factor[0] + ..., for `count` reals from place i. */
INLINE void subtract_runs(const int streams, real *c, const real *const *column,
                          vec factor[][PARTS], int64_t i, int64_t count)
{
    vec sum = vec_splat(0);
    UNROLLED
    for (int j = 0; j < streams; j++) {
        const vec run = vec_load_up_to(column[j] + i, count);
        sum = vec_multiply_add(run, factor[j][0], sum);
        if (PARTS == 2)
            sum = vec_multiply_add(vec_swap_pairs(run), factor[j][PARTS - 1], sum);
    }
    vec_store_up_to(c + i, vec_subtract(vec_load_up_to(c + i, count), sum), count);
}

/* Of whole entries, up to where a vector would be aligned. */
INLINE int64_t reals_to_boundary(const real *p)
{
    return (int64_t)(-(uintptr_t)p % sizeof(vec) / sizeof(scalar)) * PARTS;
}

INLINE void subtract_columns(const int width, const int streams, const struct update *u, int64_t k)
{
    const real *column[STREAMS];
    vec factor[MOST_FEW_COLUMNS][STREAMS][PARTS];
    UNROLLED
    for (int j = 0; j < streams; j++) {
        column[j] = const_entry(u->a, 0, k) + j * u->a.column_step;
        UNROLLED
        for (int w = 0; w < width; w++)
            spread_factor(factor[w][j], const_entry(u->x, k + j, w), u->conjugate);
    }
    const int64_t count = u->rows * PARTS;
    int64_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        prefetch_streams(streams, column[0], u->a.column_step, i, count);
        UNROLLED
        for (int w = 0; w < width; w++)
            subtract_runs(streams, entry(u->c, 0, w), column, factor[w], i, LANES);
    }
    UNROLLED
    for (int w = 0; w < width; w++)
        if (i < count)
            subtract_runs(streams, entry(u->c, 0, w), column, factor[w], i, count - i);
}

/* For complex entries sum[.][0] gathers (re re, im im) and sum[.][1] gathers (re im, im re). */
INLINE void add_row_products(const int rows, vec sum[][PARTS], const real *a,
                             const ptrdiff_t *offset, const real *x, int64_t count)
{
    const vec operand = vec_load_up_to(x, count);
    UNROLLED
    for (int i = 0; i < rows; i++) {
        const vec row = vec_load_up_to(a + offset[i], count);
        sum[i][0] = vec_multiply_add(row, operand, sum[i][0]);
        if (PARTS == 2)
            sum[i][PARTS - 1] = vec_multiply_add(row, vec_swap_pairs(operand), sum[i][PARTS - 1]);
    }
}

/* r[i] -= the product of x with the run at a + offset[i]. Each has `count` reals. */
INLINE void subtract_dot_products(const int rows, real r[][PARTS],
                                  const real *a, const ptrdiff_t *offset, const real *x,
                                  int64_t count, bool conjugate)
{
    vec sum[MOST_STREAMS][PARTS];
    UNROLLED
    for (int i = 0; i < rows; i++)
        for (int part = 0; part < PARTS; part++)
            sum[i][part] = vec_splat(0);
    int64_t k = 0;
    for (; k + LANES <= count; k += LANES) {
        if (rows > 1)
            prefetch_streams(rows, a, offset[1], k, count);
        add_row_products(rows, sum, a + k, offset, x + k, LANES);
    }
    if (k < count)
        add_row_products(rows, sum, a + k, offset, x + k, count - k);

    const real sign = conjugate ? -1 : 1;
    UNROLLED
    for (int i = 0; i < rows; i++) {
        if (PARTS == 2) {
            sum[i][0] = vec_times_signs(sum[i][0], vec_pairs(1, -sign));
            r[i][PARTS - 1] -= vec_sum(vec_times_signs(sum[i][PARTS - 1], vec_pairs(1, sign)));
        }
        r[i][0] -= vec_sum(sum[i][0]);
    }
}

/* For one column. A short block repeats its last row. */
INLINE void subtract_rows(const struct update *u, int64_t first)
{
    const int64_t rows = smaller(STREAMS, u->rows - first);
    ptrdiff_t offset[STREAMS];
    real r[STREAMS][PARTS];
    UNROLLED
    for (int i = 0; i < STREAMS; i++) {
        offset[i] = smaller(i, rows - 1) * u->a.row_step;
        copy_entry(r[i], entry(u->c, first + smaller(i, rows - 1), 0));
    }
    subtract_dot_products(STREAMS, r, const_entry(u->a, first, 0), offset, u->x.at,
                          u->depth * PARTS, u->conjugate);
    UNROLLED
    for (int i = 0; i < STREAMS; i++)
        copy_entry(entry(u->c, first + smaller(i, rows - 1), 0), r[i]);
}

/* r -= a x, for runs of `count` entries that go forwards in memory. */
INLINE void subtract_dot_product(real *r, const real *a, const real *x, int64_t count,
                                 bool conjugate)
{
    real sum[1][PARTS];
    copy_entry(sum[0], r);
    subtract_dot_products(1, sum, a, &(ptrdiff_t){0}, x, count * PARTS, conjugate);
    copy_entry(r, sum[0]);
}

INLINE void subtract_all_columns(const int width, const struct update u)
{
    const int streams = width > 2 && PARTS == 1 ? STREAMS / 2 : STREAMS;
    int64_t k = 0;
    for (; k + streams <= u.depth; k += streams)
        subtract_columns(width, streams, &u, k);
    for (; k < u.depth; k++)
        subtract_columns(width, 1, &u, k);
}

static void update_one_column(const struct update *given)
{
    const struct update u = in_memory_order(*given);
    if (has_contiguous_columns(u.a))
        subtract_all_columns(1, u);
    else
        for (int64_t row = 0; row < u.rows; row += STREAMS)
            subtract_rows(&u, row);
}

/* The first `width` columns of a panel, turned into contiguous ones and back. A's columns are
 * contiguous too. */
INLINE void update_few_columns(const int width, const struct update *given)
{
    /* Memory streams best in long runs, and C must stay in the first cache. */
    enum { C_REALS = 32768 / sizeof(real), X_REALS = MOST_DEPTH * PARTS };
    _Alignas(CACHE_LINE) real c[C_REALS + MOST_FEW_COLUMNS * LINE_REALS], x[MOST_FEW_COLUMNS * X_REALS];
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
        subtract_all_columns(width, part);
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
