/* The exponents at which a panel's rows come into a sweep, and go out. */
#include "tiers/sweep/panel.h"

void TYPED(note_input)(struct panel *panel)
{
    const struct extremes *e = &panel->extremes;
    const struct columns s = panel->state;
    for (int64_t c = 0; c < panel->columns; c++) {
        const ptrdiff_t lane = c * PARTS, other = (c ^ panel->shifts.paired) * PARTS;
        const real largest = real_max(e->largest[lane], e->largest[other]);
        const real smallest = real_min(e->smallest[lane], e->smallest[other]);
        const real nonzero = real_min(e->smallest_nonzero[lane], e->smallest_nonzero[other]);
        const int64_t given = panel->given_exponent[c];
        s.largest_b[c] = larger(s.largest_b[c], magnitude((double)largest) - given);
        s.smallest_b[c] = smaller(s.smallest_b[c], magnitude((double)smallest) - given);
        if (largest != 0)
            s.smallest_nonzero[c] =
                smaller(s.smallest_nonzero[c], magnitude((double)nonzero) - given);
    }
}

void TYPED(measure_input)(struct panel *panel, struct block b, int64_t rows)
{
    panel->method.panel_kernels->measure(rows, panel->padded_columns, as_const(b),
                                         &panel->extremes);
    TYPED(note_input)(panel);
}

void TYPED(start_columns)(struct panel *panel)
{
    const struct columns s = panel->state;
    for (int64_t c = 0; c < panel->columns; c++) {
        if (is_live(panel, c))
            start_column(s, c);
        else
            s.exponent[c] = panel->given_exponent[c];
        panel->rows_exponent[c] = s.exponent[c];
    }
}

void TYPED(enter_rows)(struct panel *panel, struct block b, int64_t rows)
{
    begin_flushing(panel);
    TYPED(change_exponents)
    (panel, b, rows, panel->given_exponent, panel->rows_exponent,
     is_flushing(panel) && panel->may_hold_subnormals);
    end_flushing(panel);
}

/* Columns go this many at a time, a multiple of any vector, so that any thread can do it. */
enum { BATCH = 64 };

void TYPED(change_exponents)(struct panel *panel, struct block x, int64_t rows, const int64_t *from,
                             const int64_t *to, bool clean)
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
            set_scaling(panel, scalings, i, is_live(panel, c) ? to[c] - from[c] : 0);
        const struct block part = block_from(x, 0, start);
        panel->method.panel_kernels->scale(rows, count, part, as_const(part), scalings);
    }
}

static void reconcile(struct panel *panel, int64_t first, int64_t end, const int64_t *to,
                      bool clean)
{
    for (int64_t tile = first; tile < end; tile++) {
        const struct rows rows = rows_of_tile(panel, tile);
        const int64_t *from = exponents_of_tile(panel, tile);
        const struct block x = rows_from(panel, rows.first);
        TYPED(change_exponents)(panel, x, rows.end - rows.first, from, to, clean);
    }
}

void TYPED(reconcile_tiles)(struct panel *panel, int64_t first, int64_t end, const int64_t *to)
{
    reconcile(panel, first, end, to, false);
}

void TYPED(pass_on)(struct panel *panel, const struct triangle *t, struct columns earlier,
                    enum goal goal)
{
    const struct columns s = panel->state;
    copy_columns(earlier, 0, s, 0, panel->columns);
    for (int64_t c = 0; c < panel->columns; c++) {
        clear_column(s, c, first_level(goal));
        s.largest_b[c] = earlier.largest_x[c];
        s.smallest_b[c] = MAGNITUDE_OF_ZERO;
        s.smallest_nonzero[c] = earlier.smallest_nonzero[c];
    }
    TYPED(start_columns)(panel);
    memcpy(panel->given_exponent, panel->rows_exponent, (size_t)panel->columns * sizeof(int64_t));
    begin_flushing(panel);
    reconcile(panel, 0, panel->tiles, panel->given_exponent, is_flushing(panel));
    panel->may_hold_subnormals = false;
    end_flushing(panel);
    TYPED(turn_panel)(panel, t);
}
