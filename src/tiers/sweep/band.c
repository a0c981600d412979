/* A band in the sweep. Its storage holds other entries where the zeros beyond the band would be, so
 * the blocks that cross its edge are copied into squares of zeros. */
#include "tiers/sweep/panel.h"

/* Copies the entries whose row - column is from `nearest` to `furthest`. */
static void copy_diagonals(struct block to, struct const_block from, int64_t rows, int64_t columns,
                           int64_t nearest, int64_t furthest)
{
    const bool by_columns = has_contiguous_columns(from), reversed = from.row_step < 0;
    for (int64_t line = 0; line < (by_columns ? columns : rows); line++) {
        const int64_t first = larger(0, by_columns ? line + nearest : line - furthest);
        const int64_t end =
            by_columns ? smaller(rows, line + furthest + 1) : smaller(columns, line - nearest + 1);
        if (first >= end)
            continue;
        const int64_t lowest = reversed ? end - 1 : first, count = (end - first) * PARTS;
        const int64_t row = by_columns ? lowest : line, column = by_columns ? line : lowest;
        real *target = entry(to, row, column);
        const real *source = const_entry(from, row, column);
        if (count > 4) {
            memcpy(target, source, (size_t)count * sizeof(real));
            continue;
        }
        for (int i = 0; i < 4; i++)
            target[smaller(i, count - 1)] = source[smaller(i, count - 1)];
    }
}

/* A square of zeros whose steps run as T's do. */
static struct block zero_square(real *at, const struct triangle *t, int64_t order)
{
    const bool by_columns = has_contiguous_columns(t->entries);
    const struct block square = {at, by_columns ? PARTS : order * PARTS,
                                 by_columns ? order * PARTS : PARTS};
    memset(at, 0, (size_t)(order * order) * sizeof(scalar));
    return t->entries.row_step > 0 || order == 0
               ? square
               : (struct block){entry(square, order - 1, order - 1), -square.row_step,
                                -square.column_step};
}

void TYPED(clear_squares)(struct panel *panel)
{
    const struct triangle *t = &panel->t;
    const int64_t tile = panel->method.tile;
    panel->packed_tile = zero_square(panel->squares, t, t->band < tile - 1 ? tile : 0);
    panel->packed_corner =
        zero_square(panel->squares + tile * tile * PARTS, t, smaller(t->band, tile));
}

struct triangle TYPED(band_tile)(const struct panel *panel, int64_t first, int64_t end)
{
    struct triangle tile = diagonal_block(&panel->t, first, end - first);
    if (tile.band < tile.order - 1) {
        copy_diagonals(panel->packed_tile, tile.entries, tile.order, tile.order, tile.unit,
                       tile.band);
        tile.entries = as_const(panel->packed_tile);
    }
    return tile;
}

void TYPED(update_band)(const struct step *step)
{
    const struct panel *panel = step->panel;
    const struct triangle *t = &panel->t;
    const int64_t first = step->first_row, below = first + step->depth;
    const int64_t end = smaller(t->order, below + t->band);
    if (step->first_column == step->end_column)
        return;

    /* Rows that are in the band for the whole tile, and then the corner. */
    const int64_t corner = smaller(end, larger(below, first + t->band + 1));
    if (corner > below)
        (void)TYPED(update_rows)(step, const_block_from(t->entries, below, first),
                                 rows_from(panel, below), corner - below, 0);
    if (end > corner) {
        const int64_t column = larger(first, below - t->band);
        copy_diagonals(panel->packed_corner, const_block_from(t->entries, corner, column),
                       end - corner, below - column, -step->depth, t->band - corner + column);
        (void)TYPED(update_rows)(step, as_const(panel->packed_corner), rows_from(panel, corner),
                                 end - corner, column - first);
    }
}
