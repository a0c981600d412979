/* Columns that overflowed in a tile. They are swept again in short tiles, with a lower exponent for
 * each, and a short tile that still overflows is solved in wide arithmetic. */
#include "tiers/sweep/panel.h"
#include "tiers/wide/wide.h"
#include "verdict/survey.h"

static void solve_group_widely(struct panel *panel, const struct wide_system *system,
                               struct block x, int64_t *exponent, const int64_t *list,
                               int64_t count)
{
    const int64_t rows = system->t->order;
    double exponents[WIDE_GROUP][(SHORT_TILE + 1) * PARTS];
    struct wide_column columns[WIDE_GROUP];
    const struct columns s = panel->state;
    for (int64_t i = 0; i < count; i++) {
        const int64_t c = list[i];
        columns[i] = wide_column_of(block_from(x, 0, c), rows, s.exponent[c], exponents[i], c);
        columns[i].started = s.started[c];
    }
    TYPED(wide_solve)(system, columns, count);
    for (int64_t i = 0; i < count; i++) {
        const int64_t c = list[i];
        s.level[c] = LOW;
        s.status[c] = LIVE;
        advance_column(s, c, columns[i].seen);
        exponent[c] = top_exponent(s, c);
        TYPED(narrow_column)(&columns[i], rows, exponent[c]);
    }
}

static void solve_tile_widely(struct panel *panel, const struct wide_system *system, struct block x,
                              struct block saved, int64_t *exponent)
{
    const int64_t *status = panel->state.status, order = system->t->order;
    for (int64_t c = 0; c < panel->columns; c++) {
        if (status[c] != OVERFLOWED)
            continue;
        copy_column(block_from(x, 0, c), block_from(saved, 0, c), order);
        if (!is_finite_column(block_from(x, 0, c), order))
            abandon(panel, c);
    }
    int64_t list[WIDE_GROUP], count = 0;
    for (int64_t c = 0; c < panel->columns; c++) {
        if (status[c] == OVERFLOWED)
            list[count++] = c;
        if (count == WIDE_GROUP || (count > 0 && c + 1 == panel->columns)) {
            solve_group_widely(panel, system, x, exponent, list, count);
            count = 0;
        }
    }
}

/* A raised pivot makes a vector grow by DIGITS bits or so, and this many of them fit a tile. */
enum { DEFECTIVE_TILE = SINGLE ? 3 : 8 };

/* The arrays of a panel of one strip, without its rows. */
enum {
    MOST_STRIP_BYTES = 3 * CACHE_LINE,
    MOST_SHORT_TILES = LONGEST_TILE / SHORT_TILE + 1,
    SHORT_PANEL_BYTES =
        (SHORT_TILE + 12) * MOST_STRIP_BYTES + 16 * CACHE_LINE +
        MOST_STRIP_BYTES / sizeof(scalar) * (COLUMN_WORDS + MOST_SHORT_TILES + 2) * sizeof(int64_t)
};

/* The columns that overflowed go on in `part`, whose rows are brought down to make room. */
static void start_low(struct panel *part, struct columns from, int64_t first)
{
    const struct columns s = part->state;
    copy_columns(s, 0, from, first, part->columns);
    for (int64_t c = 0; c < part->columns; c++) {
        part->given_exponent[c] = s.exponent[c];
        s.largest_b[c] = MAGNITUDE_OF_ZERO;
        s.level[c] = LOW;
        s.status[c] = s.status[c] == OVERFLOWED ? LIVE : SOLVED;
    }
    TYPED(measure_input)(part, part->rows, part->t.order);
    for (int64_t c = 0; c < part->columns; c++) {
        if (is_live(part, c))
            set_first_exponent(s, c, smaller(s.exponent[c], LOW_LEVEL - s.largest_b[c]));
        s.largest_b[c] = from.largest_b[first + c];
        part->rows_exponent[c] = s.exponent[c];
    }
}

/* For the `count` columns from `first`, in place in `saved`. */
static void sweep_short_tiles(struct panel *panel, const struct triangle *t, struct block x,
                              struct block saved, int64_t *exponent, int64_t first, int64_t count,
                              int64_t height)
{
    _Alignas(CACHE_LINE) double memory[SHORT_PANEL_BYTES / sizeof(double)];
    struct method method = panel->method;
    method.tile = height;
    method.uses_gemm = false;
    method.update_few = NULL;
    struct triangle dense = *t; /* a tile of a band has its zeros in place */
    dense.band = DENSE;
    struct panel part;
    const struct panel_size size = {round_up(count, method.panel_kernels->column_unit),
                                    0,
                                    divide_up(t->order, height),
                                    1,
                                    true,
                                    0,
                                    &panel->tile_room};
    TYPED(lay_out_panel)(&part, &(struct arena){(char *)memory, 0}, &dense, &method, size);
    TYPED(assign_columns)(&part, count, panel->shifts, first, SOLUTION);
    part.rows = block_from(saved, 0, first);
    /* The input of their neighbours may not have been saved. */
    for (int64_t c = 0; c < part.padded_columns; c++)
        if (c >= count || panel->state.status[first + c] != OVERFLOWED)
            fill_rows(block_from(part.rows, 0, c), 0, t->order, (const real[2]){0, 0});
    start_low(&part, panel->state, first);
    (void)TYPED(sweep_dense)(&part, false);

    for (int64_t c = first; c < first + count; c++)
        exponent[c] = is_live(&part, c - first) ? top_exponent(part.state, c - first) : exponent[c];
    TYPED(reconcile_tiles)(&part, 0, part.tiles, exponent + first);
    for (int64_t c = first; c < first + count; c++) {
        if (panel->state.status[c] != OVERFLOWED)
            continue;
        copy_columns(panel->state, c, part.state, c - first, 1);
        copy_column(block_from(x, 0, c), block_from(saved, 0, c), t->order);
    }
}

void TYPED(guard_tile)(struct panel *panel, const struct step *step, const struct triangle *t,
                       struct block x, int64_t *exponent)
{
    /* The tile will be narrowed to one exponent, where nothing reads the CPU's flag. */
    note_underflow(panel, true);
    /* Short tiles skip zeros, and so might miss a bad entry or pivot that this one has met. */
    const struct survey survey = TYPED(survey_triangle)(t);
    const struct wide_system system = {t, survey.range.largest, panel->shifts};
    for (int64_t c = 0; c < panel->columns; c++)
        if (panel->state.status[c] == OVERFLOWED &&
            (!is_regular(survey, panel->shifts.value != NULL) ||
             !has_finite_shift(panel->shifts, c) ||
             TYPED(pivot_at_shift)(t, panel->shifts, c) >= 0))
            abandon(panel, c);
    const bool is_short = t->order <= SHORT_TILE + 1;
    const int64_t height = is_short && panel->shifts.raises_pivots ? DEFECTIVE_TILE : SHORT_TILE;
    if (t->order <= height + 1) {
        solve_tile_widely(panel, &system, x, step->spare, exponent);
        return;
    }
    const int64_t width = panel->method.kernels->strip_columns;
    const int64_t end = smaller(step->end_column, panel->columns);
    for (int64_t first = step->first_column; first < end; first += width) {
        const int64_t count = smaller(width, end - first);
        bool any = false;
        for (int64_t c = first; c < first + count; c++)
            any |= panel->state.status[c] == OVERFLOWED;
        if (any)
            sweep_short_tiles(panel, t, x, step->spare, exponent, first, count, height);
    }
}
