/* An equation while it is being solved. */
#ifndef BLATRS_SYLVESTER_TILES_H
#define BLATRS_SYLVESTER_TILES_H

#include "kernels/survey.h"
#include "sweep/panel.h"
#include "sylvester/sylvester.h"

struct tiled_equation {
    const struct sylvester *s;
    struct pivot_limits limits;
    int64_t tile, tile_rows, tile_columns;
    bool uses_gemm, flushes;
    real *x; /* 2^exponent times the solved tiles: a panel of `width` for each column of them */
    int64_t width, exponent;
    real *scratch; /* for each thread */
    int64_t scratch_reals;

    int64_t antidiagonal;
    struct tile_outcome *outcomes; /* of its tiles, from the leftmost */
    int64_t largest_x;             /* the magnitude of the true value */
    bool singular, raised;
};

INLINE struct rows span_of(const struct triangle *t, int64_t tile, int64_t index)
{
    return (struct rows){cut_at(t, index * tile), cut_at(t, (index + 1) * tile)};
}

/* Its rows run as those of L do. */
INLINE struct block panel_of(const struct tiled_equation *e, int64_t column)
{
    const struct block panel = {e->x + column * e->s->l.order * e->width * PARTS, e->width * PARTS,
                                PARTS};
    return e->s->l.entries.row_step < 0 ? rows_reversed(panel, e->s->l.order) : panel;
}

enum { FEW_ENTRIES = 36 }; /* for which a kernel is not worth calling */

INLINE struct range range_of_entries(int64_t rows, int64_t columns, struct const_block a)
{
    if (rows * columns > FEW_ENTRIES)
        return chosen_kernels()->block_range(rows, columns, a);
    struct range range = {REAL_MAX, 0, true};
    for (int64_t j = 0; j < columns; j++)
        for (int64_t i = 0; i < rows; i++)
            include_entry(&range, const_entry(a, i, j));
    return range;
}

/* tiles.c: an owner_task, which overwrites C with X unless a pivot is zero. */
owner_task TYPED(solve_antidiagonals);

#endif
