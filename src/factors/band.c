/* A triangular band. Its storage holds other entries where the zeros beyond the band would be, so
 * for the sweep the blocks that cross its edge are copied into squares of zeros. */
#include "factors/kinds.h"

struct band_sweep {
    struct tiling tiling; /* it comes first, so that a panel's pointer to it leads to the rest */
    const struct window *window;
    struct block tile, corner; /* the two squares */
};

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

/* Rows take their exponents only as the band comes to them, so that rescaling is linear in all. */
static struct triangle open_band_tile(struct panel *panel, int64_t index)
{
    const struct band_sweep *s = (const struct band_sweep *)panel->tiling;
    const struct rows rows = rows_of_tile(panel, index);
    const int64_t end =
        smaller(panel->t.order, rows.end + larger(panel->t.band, panel->method.tile));
    if (s->window && s->window->store && index > 0)
        s->window->store(s->window->context, index - 1);
    if (end > panel->entered) {
        if (s->window)
            s->window->load(s->window->context, rows.first, end);
        TYPED(enter_rows)(panel, rows_from(panel, panel->entered), end - panel->entered);
        panel->entered = end;
    }
    struct triangle tile = diagonal_block(&panel->t, rows.first, rows.end - rows.first);
    if (tile.band < tile.order - 1) {
        copy_diagonals(s->tile, tile.entries, tile.order, tile.order, tile.unit, tile.band);
        tile.entries = as_const(s->tile);
    }
    return tile;
}

/* No helpers share a band's update, so the rows are all that have entered. */
static void update_band_rows(struct step *step, int64_t below, int64_t entered)
{
    const struct panel *panel = step->panel;
    const struct triangle *t = &panel->t;
    const struct block square = ((const struct band_sweep *)panel->tiling)->corner;
    const int64_t first = step->first_row, end = smaller(t->order, below + t->band);
    (void)TYPED(apply_step)(step, t->entries, rows_from(panel, below), entered - below, 0);
    if (step->first_column == step->end_column)
        return;

    /* Rows that are in the band for the whole tile, and then the corner. */
    const int64_t corner = smaller(end, larger(below, first + t->band + 1));
    if (corner > below)
        (void)TYPED(update_rows)(step, const_block_from(t->entries, below, first),
                                 rows_from(panel, below), corner - below, 0);
    if (end > corner) {
        const int64_t column = larger(first, below - t->band);
        copy_diagonals(square, const_block_from(t->entries, corner, column), end - corner,
                       below - column, -step->depth, t->band - corner + column);
        (void)TYPED(update_rows)(step, as_const(square), rows_from(panel, corner), end - corner,
                                 column - first);
    }
}

static int64_t room_for_squares(const struct factor *f, const struct method *method, int64_t width)
{
    (void)f, (void)width;
    return 2 * method->tile * method->tile * PARTS;
}

static struct sweep_report sweep_band(const struct factor *f, struct panel *panel,
                                      struct sweep_request request)
{
    const struct triangle *t = &panel->t;
    const int64_t tile = panel->method.tile;
    (void)f;
    const struct band_sweep s = {
        {open_band_tile, update_band_rows},
        request.window,
        zero_square(panel->room, t, t->band < tile - 1 ? tile : 0),
        zero_square(panel->room + tile * tile * PARTS, t, smaller(t->band, tile))};
    panel->entered = 0;
    const struct sweep_report report =
        TYPED(sweep_tiles)(panel, &s.tiling, request.must_read_all_of_t);
    if (s.window && s.window->store)
        s.window->store(s.window->context, panel->tiles - 1);
    return report;
}

const struct factor_methods TYPED(band_methods) = {.reals_of_room = room_for_squares,
                                                   .sweep = sweep_band};
