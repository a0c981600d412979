/* Forward substitution in a strip, a block of rows at a time. A vector holds one row of several
 * columns, and each row of a complex X is followed by i times itself. */
#ifndef BLATRS_PLAIN_SUBSTITUTE_H
#define BLATRS_PLAIN_SUBSTITUTE_H

#include "kernels/register_block.h"
#include "tiers/plain/measure.h"
#include "verdict/lanes.h"

/* r[i] -= a[offset[i]] x, for the rows from `first` up to `end`. */
INLINE void eliminate(const int vectors, struct register_block *r, const int first, int64_t end,
                      const real *a, const ptrdiff_t offset[BLOCK_ROWS], const real *x)
{
    UNROLLED
    for (ptrdiff_t part = 0; part < PARTS; part++) {
        vec solved[STRIP_VECTORS];
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++)
            solved[v] = vec_load(x + (part * vectors + v) * LANES);
        UNROLLED
        for (int i = 0; i < BLOCK_ROWS; i++) {
            if (i < first || i >= end)
                continue;
            const vec factor = vec_splat(a[offset[i] + part]);
            UNROLLED
            for (int v = 0; v < vectors; v++)
                r->sum[i][v] = vec_settled(vec_multiply_subtract(factor, solved[v], r->sum[i][v]));
        }
    }
}

/* X[block] = inv(T[block, block]) (B[block] - T[block, k:first] X[k:first]), all in registers. The
 * block has `rows` rows from row `first`. `a` is those rows of T, and `diagonal` their triangle. */
INLINE void solve_block(const int vectors, const bool is_short, const struct plain_factor *f,
                        struct const_block a, struct const_block diagonal, int64_t first,
                        int64_t rows, int64_t k, struct const_block b, struct block x,
                        struct lane_sizes *seen)
{
    const bool unit = f->t->unit;
    const vec signs = rotation_signs(f->t->conjugate);
    ptrdiff_t offset[BLOCK_ROWS];
    struct register_block r;
    const real *given = const_entry(b, first, 0);
    UNROLLED
    for (int i = 0; i < BLOCK_ROWS; i++) {
        given += i > 0 && i < rows ? b.row_step : 0;
        FORGET_ORIGIN(given);
        offset[i] = i * a.row_step;
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++) {
            r.sum[i][v] = i < rows ? vec_load(given + v * LANES) : vec_splat(0);
            /* This flushes b, as would the products with zero that only some strips skip. */
            if (!is_short)
                r.sum[i][v] = vec_add(r.sum[i][v], vec_splat(0));
        }
    }

    const real *column = const_entry(a, 0, k);
    real *row = entry(x, k, 0);
    for (const real *end = entry(x, first, 0); row != end; row += x.row_step) {
        eliminate(vectors, &r, 0, BLOCK_ROWS, column, offset, row);
        if (PARTS == 2) /* whose narrow strips take A faster */
            prefetch(column, 24 * a.column_step);
        column += a.column_step;
    }

    column = diagonal.at;
    FORGET_ORIGIN(row);
    UNROLLED
    for (int i = 0; i < BLOCK_ROWS; i++, row += x.row_step, column += diagonal.column_step) {
        if (i >= rows)
            break;
        FORGET_ORIGIN(column);
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++) {
            if (!unit)
                r.sum[i][v] =
                    PARTS == 1 ? vec_divide(r.sum[i][v], vec_splat(column[offset[i]]))
                               : divide_by(true, r.sum[i][v], in_all_lanes(f->pivots[first + i]));
            vec_store(row + v * LANES, r.sum[i][v]);
            if (PARTS == 2)
                vec_store(row + (vectors + v) * LANES, vec_rotate(r.sum[i][v], signs));
        }
        eliminate(vectors, &r, i + 1, rows, column, offset, row);

        vec total = vec_splat(0), smallest = total;
        UNROLLED
        for (int v = 0; v < vectors; v++) {
            const vec size = exposed_size(f, r.sum[i][v]);
            total = v == 0 ? vec_abs(r.sum[i][v]) : vec_add(total, vec_abs(r.sum[i][v]));
            smallest = v == 0 ? size : vec_min(smallest, size);
        }
        *seen = (struct lane_sizes){vec_add(seen->total, total), vec_min(seen->smallest, smallest)};
    }
}

#endif
