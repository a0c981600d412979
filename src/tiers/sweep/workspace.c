/* The arrays of a panel. */
#include "tiers/sweep/panel.h"

INLINE struct block take_rows(struct arena *arena, int64_t rows, int64_t row, bool reversed)
{
    const struct block block = {take(arena, rows * row, sizeof(real)), row, PARTS};
    return block.at && reversed && rows > 0 ? rows_reversed(block, rows) : block;
}

INLINE struct lane_scalings take_scalings(struct arena *arena, int64_t row)
{
    real *first = take(arena, row, sizeof(real));
    return (struct lane_scalings){first, take(arena, row, sizeof(real))};
}

/* A tile has one row more where it would otherwise split a pivot. */
INLINE int64_t spare_rows(const struct panel *panel)
{
    return panel->method.tile + 1;
}

static struct tile_room take_tile_room(struct arena *arena, const struct panel *panel,
                                       int64_t width)
{
    const int64_t strip = panel->method.kernels->strip_columns;
    const int64_t rows = is_lone(panel) ? 0 : panel->method.tile;
    struct tile_room room = {NULL};
    room.solved = take(arena, rows * smaller(width, strip), sizeof(scalar));
    room.numerators = take(arena, rows * smaller(width, strip), sizeof(scalar));
    room.pivots = take(arena, rows, sizeof *room.pivots);
    if (width > strip && rows > SHORT_TILE)
        room.packed = take(arena, packed_reals(rows), sizeof(real));
    return room;
}

void TYPED(lay_out_panel)(struct panel *panel, struct arena *given, const struct triangle *t,
                          const struct method *method, struct panel_size size)
{
    const int64_t row = row_reals(size.width);
    const bool reversed = t->entries.row_step < 0;
    struct arena arena = *given;
    panel->method = *method;
    panel->t = *t;
    panel->tiles = divide_up(t->order, method->tile);
    panel->held_tiles = size.tiles;
    panel->tile_rows = NULL;
    panel->probe = NULL;
    panel->envelope = NULL;
    panel->first_held_row = 0;
    panel->helpers = NULL;
    panel->thread = 0;

    panel->state = take_columns(&arena, size.width);
    panel->rows_exponent = take(&arena, size.width, sizeof(int64_t));
    panel->given_exponent = take(&arena, size.width, sizeof(int64_t));
    panel->tile_exponent = take(&arena, size.tiles * size.width, sizeof(int64_t));
    panel->extremes.largest = take(&arena, row, sizeof(real));
    panel->extremes.total = take(&arena, row, sizeof(real));
    panel->extremes.smallest = take(&arena, row, sizeof(real));
    panel->extremes.smallest_nonzero = take(&arena, row, sizeof(real));
    panel->scalings = take_scalings(&arena, row);
    if (size.shifted) {
        panel->lane_shifts.re = take(&arena, row, sizeof(real));
        panel->lane_shifts.im = take(&arena, row, sizeof(real));
        panel->lane_shifts.least = take(&arena, row, sizeof(real));
    }
    panel->steps = size.steps;
    const int64_t pieces = size.steps > 1 ? divide_up(t->order, PIECE_ROWS) : 0;
    void *applied = take(&arena, pieces, sizeof *panel->applied);
    panel->applied =
        applied && pieces > 0 ? memset(applied, 0, (size_t)pieces * sizeof(int64_t)) : NULL;
    for (struct step *step = panel->step; step < panel->step + size.steps; step++) {
        step->panel = panel;
        step->offer = 0;
        step->is_packed = false;
        step->packed =
            size.keeps_strips ? take(&arena, method->tile * size.width, sizeof(real)) : NULL;
        step->scalings = take_scalings(&arena, row);
        step->spare = take_rows(&arena, spare_rows(panel), row, reversed);
        if (PARTS == 2 && method->uses_gemm)
            step->rotated = take_rows(&arena, spare_rows(panel), 2 * row, reversed);
    }
    panel->tile_room = size.borrowed ? *size.borrowed : take_tile_room(&arena, panel, size.width);
    panel->room = take(&arena, size.reals_of_room, sizeof(real));
    panel->rows = take_rows(&arena, size.rows, row, reversed);
    *given = arena;
}

static void spread_shifts(struct panel *panel)
{
    const struct shifts *s = &panel->shifts;
    const bool pairs = PARTS == 2 || s->paired;
    const real least = power_of_two(s->least_exponent),
               ulp = power_of_two(1 - DIGITS + s->spare_digits);
    panel->lane_shifts.ulp = ulp;
    for (ptrdiff_t lane = 0; lane < panel->padded_columns * PARTS; lane++) {
        /* Padding repeats the last column, so that its pivots are no worse. */
        const ptrdiff_t source = smaller(lane, panel->columns * PARTS - 1);
        const real re = s->value[pairs ? source & ~1 : source];
        const real im = pairs ? s->value[source | 1] : 0;
        panel->lane_shifts.re[lane] = re;
        panel->lane_shifts.im[lane] = im;
        panel->lane_shifts.least[lane] =
            s->raises_pivots ? real_max(least, ulp * real_abs(re) + ulp * real_abs(im)) : 0;
    }
}

void TYPED(assign_columns)(struct panel *panel, int64_t count, struct shifts shifts, int64_t first,
                           enum goal goal)
{
    panel->columns = count;
    panel->padded_columns = round_up(count, panel->method.panel_kernels->column_unit);
    panel->state = columns_in(panel->state.exponent, count);
    for (int64_t c = 0; c < count; c++) {
        clear_column(panel->state, c, first_level(goal));
        panel->state.status[c] = LIVE;
        panel->given_exponent[c] = 0;
    }
    panel->may_hold_subnormals = true;
    atomic_init(&panel->underflowed, false);
    panel->shifts = shifts;
    if (shifts.value) {
        panel->shifts.value += first * PARTS;
        panel->lane_shifts.paired = shifts.paired;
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
