/* C -= A X for a few columns, at the speed of memory: vectors run along A, whichever way it lies.
 * Each column of C and X is contiguous. `width` columns share each load of A. */
#ifndef BLATRS_STREAM_UPDATE_H
#define BLATRS_STREAM_UPDATE_H

#include "kernels/move.h"

enum {
    MOST_STREAMS = 8,
    STREAMS = MOST_STREAMS / PARTS, /* columns or rows of A that are read side by side */
    AHEAD_REALS = (sizeof(vec) < CACHE_LINE ? 8 : 24) * LINE_REALS,
    LONG_RUN = 24 * LINE_REALS /* a shorter one is not worth prefetching */
};

/* Prefetches ahead of place i in `streams` runs of `count` reals, and at their ends in the runs
 * that come next. The hardware would take several misses to find each new run. */
INLINE void prefetch_streams(const int streams, const real *a, ptrdiff_t step, int64_t i,
                             int64_t count)
{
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

/* c[w] -= column[0] factor[w][0] + ..., for `count` reals from place i of `width` columns of C. */
INLINE void subtract_runs(const int width, const int streams, struct block c,
                          const real *const *column, vec factor[][MOST_STREAMS][PARTS], int64_t i,
                          int64_t count)
{
    vec sum[MOST_FEW_COLUMNS];
    UNROLLED
    for (int j = 0; j < streams; j++) {
        const vec run = vec_load_up_to(column[j] + i, count);
        UNROLLED
        for (int w = 0; w < width; w++) {
            sum[w] = vec_multiply_add(run, factor[w][j][0], j == 0 ? vec_splat(0) : sum[w]);
            if (PARTS == 2)
                sum[w] = vec_multiply_add(vec_swap_pairs(run), factor[w][j][PARTS - 1], sum[w]);
        }
    }
    UNROLLED
    for (int w = 0; w < width; w++) {
        real *target = entry(c, 0, w) + i;
        vec_store_up_to(target, vec_subtract(vec_load_up_to(target, count), sum[w]), count);
    }
}

/* The same from there up to place `end`. The next columns of A are `step` apart. */
INLINE void subtract_runs_to_end(const int width, const int streams, struct block c,
                                 const real *const *column, ptrdiff_t step,
                                 vec factor[][MOST_STREAMS][PARTS], int64_t i, int64_t end)
{
    for (; end > LONG_RUN && i + LINE_REALS <= end; i += LINE_REALS) {
        prefetch_streams(streams, column[0], step, i, end);
        UNROLLED
        for (int lane = 0; lane < LINE_REALS; lane += LANES)
            subtract_runs(width, streams, c, column, factor, i + lane, LANES);
    }
    for (; i + LANES <= end; i += LANES)
        subtract_runs(width, streams, c, column, factor, i, LANES);
    if (i < end)
        subtract_runs(width, streams, c, column, factor, i, end - i);
}

/* Of whole entries, up to where a vector would be aligned. */
INLINE int64_t reals_to_boundary(const real *p)
{
    return (int64_t)(-(uintptr_t)p % sizeof(vec) / sizeof(scalar)) * PARTS;
}

INLINE void subtract_columns(const int width, const int streams, const struct update *u, int64_t k)
{
    const real *column[STREAMS];
    vec factor[MOST_FEW_COLUMNS][MOST_STREAMS][PARTS];
    UNROLLED
    for (int j = 0; j < streams; j++) {
        column[j] = const_entry(u->a, 0, k) + j * u->a.column_step;
        UNROLLED
        for (int w = 0; w < width; w++)
            spread_factor(factor[w][j], const_entry(u->x, k + j, w), u->conjugate);
    }
    subtract_runs_to_end(width, streams, u->c, column, u->a.column_step, factor, 0,
                         u->rows * PARTS);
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
INLINE void subtract_dot_products(const int rows, real r[][PARTS], const real *a,
                                  const ptrdiff_t *offset, const real *x, int64_t count,
                                  bool conjugate)
{
    vec sum[MOST_STREAMS][PARTS];
    UNROLLED
    for (int i = 0; i < rows; i++)
        for (int part = 0; part < PARTS; part++)
            sum[i][part] = vec_splat(0);
    int64_t k = 0;
    for (; rows > 1 && count > LONG_RUN && k + LINE_REALS <= count; k += LINE_REALS) {
        prefetch_streams(rows, a, offset[1], k, count);
        UNROLLED
        for (int lane = 0; lane < LINE_REALS; lane += LANES)
            add_row_products(rows, sum, a + k + lane, offset, x + k + lane, LANES);
    }
    for (; k + LANES <= count; k += LANES)
        add_row_products(rows, sum, a + k, offset, x + k, LANES);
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
    enum { C_REALS = 24576 / sizeof(real), X_REALS = MOST_DEPTH * PARTS };
    _Alignas(CACHE_LINE) real c[C_REALS + MOST_FEW_COLUMNS * LINE_REALS],
        x[MOST_FEW_COLUMNS * X_REALS];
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
