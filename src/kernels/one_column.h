/* Update and substitution for one right-hand side. Vectors run along A, whichever way it lies. */
#ifndef BLATRS_ONE_COLUMN_H
#define BLATRS_ONE_COLUMN_H

#include "kernels/register_block.h"
#include "pivot.h"

enum {
    STREAMS = 8 / PARTS, /* columns or rows of A that are read side by side */
    AHEAD_REALS = 24 * LINE_REALS
};

/* Prefetches ahead of place i in `streams` runs of `count` reals, and at their ends in the runs
 * that come next. The hardware would take several misses to find each new run. */
INLINE void prefetch_streams(const int streams, const real *a, ptrdiff_t step, int64_t i,
                             int64_t count)
{
    if (count <= AHEAD_REALS)
        return;
    const ptrdiff_t ahead =
        i + AHEAD_REALS + (i + AHEAD_REALS < count ? 0 : streams * step - count);
    UNROLLED
    for (int j = 0; j < streams; j++)
        prefetch(a, ahead + j * step);
}

/* c -= a[0] x[0] + ... for `count` reals of `streams` columns. */
INLINE void subtract_columns_once(const int streams, real *c, const real *a, ptrdiff_t column_step,
                                  vec factor[STREAMS][PARTS], int64_t count)
{
    vec sum = vec_splat(0);
    UNROLLED
    for (int j = 0; j < streams; j++) {
        const vec column = vec_load_up_to(a + j * column_step, count);
        sum = vec_multiply_add(column, factor[j][0], sum);
        if (PARTS == 2)
            sum = vec_multiply_add(vec_swap_pairs(column), factor[j][PARTS - 1], sum);
    }
    vec_store_up_to(c, vec_subtract(vec_load_up_to(c, count), sum), count);
}

INLINE void subtract_columns(const int streams, const struct update *u, int64_t k)
{
    vec factor[STREAMS][PARTS];
    UNROLLED
    for (int j = 0; j < streams; j++) {
        const real *x = const_entry(u->x, k + j, 0);
        const real re = x[0], im = x[PARTS - 1];
        factor[j][PARTS - 1] = vec_pairs(u->conjugate ? im : -im, im);
        factor[j][0] = PARTS == 2 ? vec_pairs(re, u->conjugate ? -re : re) : vec_splat(re);
    }
    const real *a = const_entry(u->a, 0, k);
    const int64_t count = u->rows * PARTS;
    int64_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        prefetch_streams(streams, a, u->a.column_step, i, count);
        subtract_columns_once(streams, u->c.at + i, a + i, u->a.column_step, factor, LANES);
    }
    if (i < count)
        subtract_columns_once(streams, u->c.at + i, a + i, u->a.column_step, factor, count - i);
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

INLINE void subtract_rows(const struct update *u, int64_t first)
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

static void update_one_column(const struct update *given)
{
    const struct update u = in_memory_order(*given);
    if (has_contiguous_columns(u.a)) {
        int64_t k = 0;
        for (; k + STREAMS <= u.depth; k += STREAMS)
            subtract_columns(STREAMS, &u, k);
        for (; k < u.depth; k++)
            subtract_columns(1, &u, k);
    } else {
        for (int64_t row = 0; row < u.rows; row += STREAMS)
            subtract_rows(&u, row);
    }
}

struct column_extremes {
    real largest_x, largest_r, smallest_r, smallest_nonzero;
};

/* Scalar substitution in up to STREAMS rows. The chain of divisions sets the pace, and the rest
 * runs in its shadow. */
INLINE void substitute_few_rows(const struct triangle *t, struct block x,
                                struct column_extremes *seen)
{
    real solved[STREAMS][PARTS];
    UNROLLED
    for (int i = 0; i < STREAMS; i++) {
        if (i >= t->order)
            break;
        real *r = solved[i];
        copy_entry(r, entry(x, i, 0));
        UNROLLED
        for (int j = 0; j < STREAMS; j++) {
            if (j >= i)
                continue;
            const real *a = const_entry(t->entries, i, j);
            UNROLLED
            for (int part = 0; part < PARTS; part++)
                r[part] = multiply_add(-a[0], solved[j][part], r[part]);
            if (PARTS == 2) {
                const real im = t->conjugate ? -a[PARTS - 1] : a[PARTS - 1];
                r[0] = multiply_add(im, solved[j][PARTS - 1], r[0]);
                r[PARTS - 1] = multiply_add(-im, solved[j][0], r[PARTS - 1]);
            }
        }
        const real r_size = size_of(r);
        if (!t->unit)
            divide_entry(r, const_entry(t->entries, i, i), t->conjugate);
        copy_entry(entry(x, i, 0), r);

        seen->largest_x = real_max(seen->largest_x, size_of(r));
        seen->largest_r = real_max(seen->largest_r, r_size);
        seen->smallest_r = real_min(seen->smallest_r, r_size);
        if (r_size > 0)
            seen->smallest_nonzero = real_min(seen->smallest_nonzero, real_min(size_of(r), r_size));
    }
}

static void substitute_one_column(const struct triangle *t, int64_t columns, struct block x,
                                  struct block saved, const struct extremes *extremes)
{
    for (int64_t i = 0; i < t->order; i++)
        copy_entry(entry(saved, i, 0), entry(x, i, 0));

    /* Either way A is read along its contiguous direction. */
    const bool by_columns = has_contiguous_columns(t->entries);
    struct column_extremes seen = {0, 0, REAL_MAX, REAL_MAX};
    for (int64_t first = 0; first < t->order; first += STREAMS) {
        const struct triangle few = diagonal_block(t, first, smaller(STREAMS, t->order - first));
        substitute_few_rows(&few, block_from(x, first, 0), &seen);

        const int64_t next = first + STREAMS, left = t->order - next, k = by_columns ? first : 0;
        if (left <= 0)
            break;
        if (seen.largest_x > REAL_MAX) { /* spare the rest of the way to the last row */
            set_entry(entry(x, t->order - 1, 0), seen.largest_x);
            break;
        }
        const struct update u =
            in_memory_order((struct update){.c = block_from(x, next, 0),
                                            .a = const_block_from(t->entries, next, k),
                                            .x = as_const(block_from(x, k, 0)),
                                            .rows = by_columns ? left : smaller(STREAMS, left),
                                            .depth = next - k,
                                            .columns = columns,
                                            .conjugate = t->conjugate});
        if (by_columns)
            subtract_columns(STREAMS, &u, 0);
        else
            subtract_rows(&u, 0);
    }
    extremes->largest_x[0] = seen.largest_x;
    extremes->largest_r[0] = seen.largest_r;
    extremes->smallest_r[0] = seen.smallest_r;
    extremes->smallest_nonzero[0] = seen.smallest_nonzero;
}

#endif
