/* The exponents at which a panel's rows come into a sweep, and go out. */
#include "solve/panel.h"

/* Until the columns are started, rows_exponent holds the magnitudes of their largest entries. */
void TYPED(note_input)(struct panel *panel, bool first)
{
    const struct extremes *e = &panel->extremes;
    for (int64_t c = 0; c < panel->columns; c++) {
        struct column *column = &panel->column[c];
        const ptrdiff_t lane = c * PARTS, other = partner_lane(panel, c);
        if (column->abandoned)
            continue;
        const real largest = real_max(e->largest[lane], e->largest[other]);
        const int64_t given = panel->given_exponent[c], peak = magnitude((double)largest) - given;
        panel->rows_exponent[c] = first ? peak : larger(peak, panel->rows_exponent[c]);
        const real smallest = real_min(e->smallest[lane], e->smallest[other]);
        column->smallest_b = smaller(column->smallest_b, magnitude((double)smallest) - given);
        const real nonzero = real_min(e->smallest_nonzero[lane], e->smallest_nonzero[other]);
        if (largest != 0)
            column->smallest_nonzero =
                smaller(column->smallest_nonzero, magnitude((double)nonzero) - given);
    }
}

void TYPED(measure_input)(struct panel *panel, struct block b, int64_t rows, bool first)
{
    panel->method.panel_kernels->measure(rows, panel->padded_columns, as_const(b),
                                         &panel->extremes);
    TYPED(note_input)(panel, first);
}

void TYPED(start_columns)(struct panel *panel, bool raises)
{
    panel->enters_subnormals = false;
    for (int64_t c = 0; c < panel->columns; c++) {
        struct column *column = &panel->column[c];
        if (column->abandoned)
            column->exponent = panel->given_exponent[c];
        else
            start_column(column, panel->rows_exponent[c],
                         raises ? NO_MAGNITUDE : panel->given_exponent[c]);
        panel->rows_exponent[c] = column->exponent;
        panel->enters_subnormals |= column->started;
    }
}

void TYPED(enter_rows)(const struct panel *panel, struct block b, int64_t rows)
{
    begin_flushing(panel);
    TYPED(change_exponents)
    (panel, b, rows, panel->given_exponent, panel->rows_exponent,
     FLUSHES && panel->enters_subnormals);
    end_flushing(panel);
}

/* Columns go this many at a time, a multiple of any vector, so that any thread can do it. */
enum { BATCH = 64 };

void TYPED(change_exponents)(const struct panel *panel, struct block x, int64_t rows,
                             const int64_t *from, const int64_t *to, bool clean)
{
    real first[BATCH * PARTS], second[BATCH * PARTS];
    const struct lane_scalings scalings = {first, second};
    for (int64_t start = 0; start < panel->columns; start += BATCH) {
        const int64_t count = smaller(BATCH, panel->padded_columns - start);
        bool needed = clean;
        for (int64_t c = start; c < smaller(panel->columns, start + count); c++)
            needed |= to[c] != from[c];
        if (!needed)
            continue;
        for (int64_t i = 0, c = start; i < count; i++, c++)
            set_scaling(scalings, i, is_live(panel, c) ? to[c] - from[c] : 0);
        const struct block part = block_from(x, 0, start);
        panel->method.panel_kernels->scale(rows, count, part, as_const(part), scalings);
    }
}

void TYPED(reconcile_tiles)(const struct panel *panel, int64_t first, int64_t end,
                            const int64_t *to)
{
    for (int64_t tile = first; tile < end; tile++) {
        const int64_t row = tile_start(panel, tile);
        TYPED(change_exponents)
        (panel, rows_from(panel, row), tile_start(panel, tile + 1) - row,
         exponents_of_tile(panel, tile), to, false);
    }
}
