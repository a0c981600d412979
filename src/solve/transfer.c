#include "solve/panel.h"

void TYPED(load_tile)(const struct panel *panel, int64_t tile)
{
    const int64_t first = tile * panel->plan->tile, rows = tile_rows(panel, tile);
    const struct block to = block_from(panel->rows, first, 0);
    for (int64_t column = panel->columns; column < panel->padded_columns; column++)
        for (int64_t i = 0; i < rows; i++)
            set_entry(entry(to, i, column), 0);
    panel->plan->kernels->copy(rows, panel->columns, to,
                               as_const(block_from(panel->problem->b, first, panel->first_column)));
}

/* Columns are brought to their final exponents this many at a time: a multiple of any vector. */
enum { BATCH = 64 };

static void reconcile(const struct panel *panel, int64_t tile, int64_t first_column)
{
    const int64_t count = smaller(BATCH, panel->padded_columns - first_column);
    int64_t change[BATCH];
    bool any = false;
    for (int64_t i = 0, c = first_column; i < count; i++, c++) {
        change[i] = 0;
        if (is_live(panel, c))
            change[i] = fitting_exponent(panel->column[c].largest_x) -
                        panel->tile_exponent[tile * panel->columns + c];
        any |= change[i] != 0;
    }
    if (!any)
        return;

    real first[BATCH * PARTS], second[BATCH * PARTS];
    const struct column_shifts shifts = {first, second};
    for (int64_t i = 0; i < count; i++)
        set_shift(shifts, i, change[i]);
    const struct block x = block_from(panel->rows, tile * panel->plan->tile, first_column);
    panel->plan->panel_kernels->shift(tile_rows(panel, tile), count, x, as_const(x), shifts, 0);
}

void TYPED(store_tile)(const struct panel *panel, int64_t tile)
{
    for (int64_t column = 0; column < panel->columns; column += BATCH)
        reconcile(panel, tile, column);

    const int64_t first = tile * panel->plan->tile;
    for (int64_t start = 0, end = 0; start < panel->columns; start = ++end) {
        while (is_live(panel, end))
            end++;
        if (end > start)
            panel->plan->kernels->copy(
                tile_rows(panel, tile), end - start,
                block_from(panel->problem->b, first, panel->first_column + start),
                as_const(block_from(panel->rows, first, start)));
    }
}
