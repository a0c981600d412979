/* An equation while it is being solved. */
#ifndef BLATRS_SYLVESTER_TILES_H
#define BLATRS_SYLVESTER_TILES_H

#include "sweep/panel.h"
#include "sylvester/sylvester.h"

struct tiled_equation {
    struct sylvester s;
    struct pivot_limits limits;
    int64_t tile, tile_rows, tile_columns;
    bool uses_gemm, flushes;
    real *x; /* 2^exponent times C, and then X: a panel of `width` for each column of tiles */
    int64_t width, exponent;
    real *scratch; /* for each thread */
    int64_t scratch_reals;

    int64_t antidiagonal;
    int64_t *lowered; /* by each of its tiles, from the leftmost */
    atomic_bool singular, raised;
};

INLINE struct rows span_of(const struct triangle *t, int64_t tile, int64_t index)
{
    return (struct rows){cut_at(t, index * tile), cut_at(t, (index + 1) * tile)};
}

/* Its rows run as those of L do. */
INLINE struct block panel_of(const struct tiled_equation *e, int64_t column)
{
    const struct block panel = {e->x + column * e->s.l.order * e->width * PARTS, e->width * PARTS,
                                PARTS};
    return e->s.l.entries.row_step < 0 ? rows_reversed(panel, e->s.l.order) : panel;
}

/* tiles.c: an owner_task, which solves for all of X unless a pivot is zero. */
owner_task TYPED(solve_antidiagonals);

#endif
