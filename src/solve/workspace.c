/* The arrays of a panel. */
#include "solve/panel.h"

/* A square of zeros whose steps run as T's do. */
static struct block take_zeros(struct arena *arena, const struct triangle *t, int64_t order)
{
    const bool by_columns = has_contiguous_columns(t->entries);
    struct block square = {take(arena, order * order, sizeof(scalar)),
                           by_columns ? PARTS : order * PARTS, by_columns ? order * PARTS : PARTS};
    if (!square.at || order == 0)
        return square;
    memset(square.at, 0, (size_t)(order * order) * sizeof(scalar));
    if (t->entries.row_step < 0)
        square = (struct block){entry(square, order - 1, order - 1), -square.row_step,
                                -square.column_step};
    return square;
}

INLINE struct lane_scalings take_scalings(struct arena *arena, int64_t row)
{
    real *first = take(arena, row, sizeof(real));
    return (struct lane_scalings){first, take(arena, row, sizeof(real))};
}

INLINE int64_t spare_rows(const struct panel *panel)
{
    return panel->method.tile + panel->t.quasi;
}

void TYPED(lay_out_panel)(struct panel *panel, struct arena *given, const struct triangle *t,
                          const struct method *method, struct panel_size size)
{
    const int64_t row = row_reals(size.width);
    const bool reversed = t->entries.row_step < 0;
    struct arena arena = *given;
    panel->method = *method;
    panel->t = *t;
    panel->is_probe = false;
    panel->witness = NO_COLUMN;
    panel->outline = NULL;
    panel->underflowed = NULL;
    panel->window = NULL;
    panel->crew = NULL;
    panel->owner = 0;

    panel->column = take(&arena, size.width, sizeof(struct column));
    panel->rows_exponent = take(&arena, size.width, sizeof(int64_t));
    panel->given_exponent = take(&arena, size.width, sizeof(int64_t));
    panel->tile_exponent = take(&arena, size.tiles * size.width, sizeof(int64_t));
    panel->extremes.largest = take(&arena, row, sizeof(real));
    panel->extremes.total = take(&arena, row, sizeof(real));
    panel->extremes.smallest = take(&arena, row, sizeof(real));
    panel->extremes.smallest_nonzero = take(&arena, row, sizeof(real));
    panel->scalings = take_scalings(&arena, row);
    if (size.shifted) {
        panel->shifts.lanes.re = take(&arena, row, sizeof(real));
        panel->shifts.lanes.im = take(&arena, row, sizeof(real));
        panel->shifts.lanes.least = take(&arena, row, sizeof(real));
    }
    panel->steps = size.steps;
    for (struct step *step = panel->step; step < panel->step + size.steps; step++) {
        step->panel = panel;
        step->scalings = take_scalings(&arena, row);
        step->spare = take_rows(&arena, spare_rows(panel), row, reversed);
        if (PARTS == 2 && method->uses_gemm)
            step->rotated = take_rows(&arena, spare_rows(panel), row, reversed);
    }
    if (t->band != DENSE) {
        panel->packed_tile = take_zeros(&arena, t, t->band < method->tile - 1 ? method->tile : 0);
        panel->packed_corner = take_zeros(&arena, t, smaller(t->band, method->tile));
    }
    panel->rows = take_rows(&arena, size.rows, row, reversed);
    *given = arena;
}

static void spread_shifts(const struct panel *panel)
{
    const struct panel_shifts *s = &panel->shifts;
    const bool pairs = PARTS == 2 || s->given.paired;
    const real least = power_of_two(s->given.least_exponent), ulp = REAL_LIMIT(EPSILON);
    for (ptrdiff_t lane = 0; lane < panel->padded_columns * PARTS; lane++) {
        /* Padding repeats the last column, so that its pivots are no worse. */
        const ptrdiff_t source = smaller(lane, panel->columns * PARTS - 1);
        const real re = s->given.value[pairs ? source & ~1 : source];
        const real im = pairs ? s->given.value[source | 1] : 0;
        s->lanes.re[lane] = re;
        s->lanes.im[lane] = im;
        s->lanes.least[lane] =
            s->raises_pivots ? real_max(least, ulp * real_abs(re) + ulp * real_abs(im)) : 0;
    }
}

void TYPED(assign_columns)(struct panel *panel, int64_t count, const struct panel_shifts *shifts,
                           int64_t first)
{
    panel->columns = count;
    panel->padded_columns = round_up(count, panel->method.panel_kernels->column_unit);
    panel->shifts.given = (struct shifts){.value = NULL};
    panel->shifts.raises_pivots = false;
    if (shifts && shifts->given.value) {
        panel->shifts.given = shifts->given;
        panel->shifts.given.value += first * PARTS;
        panel->shifts.raises_pivots = shifts->raises_pivots;
        panel->shifts.lanes.paired = shifts->given.paired;
        spread_shifts(panel);
    }
}

void TYPED(turn_panel)(struct panel *panel, const struct triangle *t)
{
    if ((t->entries.row_step < 0) != (panel->t.entries.row_step < 0)) {
        panel->rows = rows_reversed(panel->rows, t->order);
        for (struct step *step = panel->step; step < panel->step + panel->steps; step++) {
            step->spare = rows_reversed(step->spare, spare_rows(panel));
            if (PARTS == 2 && panel->method.uses_gemm)
                step->rotated = rows_reversed(step->rotated, spare_rows(panel));
        }
    }
    panel->t = *t;
}
