/* Columns that overflowed in a tile. They are swept again in short tiles, with a lower exponent for
 * each, and a short tile that still overflows is solved in wide arithmetic. */
#include "solve/panel.h"
#include "solve/survey.h"
#include "solve/wide.h"

/* The same column of two blocks. */
INLINE void copy_column(struct block to, struct block from, int64_t rows, int64_t column)
{
    for (int64_t row = 0; row < rows; row++)
        copy_entry(entry(to, row, column), entry(from, row, column));
}

static void solve_group_widely(struct panel *panel, const struct wide_system *system,
                               struct block x, int64_t *exponent, const int64_t *list,
                               int64_t count)
{
    const int64_t rows = system->t->order;
    double exponents[WIDE_GROUP][SHORT_TILE + 1];
    struct wide_column wide[WIDE_GROUP];
    for (int64_t i = 0; i < count; i++) {
        const struct column *column = &panel->column[list[i]];
        wide[i] = wide_column_of(block_from(x, 0, list[i]), rows, column->exponent, exponents[i],
                                 list[i]);
        wide[i].started = column->started;
    }
    TYPED(wide_solve)(system, wide, count);
    for (int64_t i = 0; i < count; i++) {
        struct column *column = &panel->column[list[i]];
        column->steep = true;
        advance_column(column, &wide[i].seen);
        exponent[list[i]] = top_exponent(column);
        TYPED(narrow_column)(&wide[i], rows, exponent[list[i]]);
    }
}

static void solve_widely(struct panel *panel, const struct triangle *t, struct block x,
                         struct block saved, int64_t *exponent)
{
    const struct panel_shifts *shifts = &panel->shifts;
    const struct survey survey = survey_triangle(t);
    const struct wide_system system = {t, survey.range.largest, shifts->given,
                                       shifts->raises_pivots};
    for (int64_t c = 0; c < panel->columns; c++) {
        if (!panel->column[c].overflowed)
            continue;
        copy_column(x, saved, t->order, c);
        if (!is_regular(survey, shifts->given.value != NULL) ||
            !is_finite_column(block_from(x, 0, c), t->order) ||
            !has_finite_shift(shifts->given, c) || pivot_at_shift(&system, c) >= 0)
            panel->column[c].abandoned = panel->column[c ^ shifts->given.paired].abandoned = true;
    }
    int64_t list[WIDE_GROUP], count = 0;
    for (int64_t c = 0; c < panel->columns; c++) {
        if (panel->column[c].overflowed && !panel->column[c].abandoned)
            list[count++] = c;
        if (count == WIDE_GROUP || (count > 0 && c + 1 == panel->columns)) {
            solve_group_widely(panel, &system, x, exponent, list, count);
            count = 0;
        }
    }
}

/* The arrays of a panel of one strip, without its rows. */
enum {
    MOST_STRIP_BYTES = 3 * CACHE_LINE,
    MOST_SHORT_TILES = LONGEST_TILE / SHORT_TILE + 1,
    SHORT_PANEL_BYTES = (SHORT_TILE + 12) * MOST_STRIP_BYTES + 16 * CACHE_LINE +
                        MOST_STRIP_BYTES / sizeof(scalar) *
                            (sizeof(struct column) + (MOST_SHORT_TILES + 2) * sizeof(int64_t))
};

/* For the `count` columns from `first`, in place in `saved`. */
static void sweep_short_tiles(struct panel *panel, const struct triangle *t, struct block x,
                              struct block saved, int64_t *exponent, int64_t first, int64_t count)
{
    _Alignas(CACHE_LINE) double memory[SHORT_PANEL_BYTES / sizeof(double)];
    struct method method = panel->method;
    method.tile = SHORT_TILE;
    method.uses_gemm = false;
    method.update_few = NULL;
    struct triangle dense = *t; /* a tile of a band has its zeros in place */
    dense.band = DENSE;
    struct panel part;
    TYPED(lay_out_panel)
    (&part, &(struct arena){(char *)memory, 0}, &dense, &method,
     (struct panel_size){round_up(count, method.panel_kernels->column_unit), 0,
                         divide_up(t->order, SHORT_TILE), 1, true});
    TYPED(assign_columns)(&part, count, &panel->shifts, first);
    part.rows = block_from(saved, 0, first);
    part.underflowed = panel->underflowed;
    part.witness = EVERY_COLUMN;
    for (int64_t c = 0; c < count; c++) {
        part.column[c] = panel->column[first + c];
        part.column[c].steep = true;
        part.column[c].abandoned = !part.column[c].overflowed;
        part.given_exponent[c] = part.column[c].exponent;
    }
    TYPED(measure_input)(&part, part.rows, t->order, true);
    TYPED(start_columns)(&part, false);
    TYPED(sweep)(&part);

    bool all = true;
    for (int64_t c = 0; c < count; c++) {
        struct column *column = &panel->column[first + c];
        all &= column->overflowed;
        if (column->overflowed) {
            *column = part.column[c];
            column->overflowed = true;
            exponent[first + c] = top_exponent(column);
        }
    }
    TYPED(reconcile_tiles)(&part, 0, tile_count(&part), exponent + first);
    if (all)
        method.kernels->copy(t->order, count, block_from(x, 0, first), as_const(part.rows));
    for (int64_t c = first; c < first + count && !all; c++)
        if (panel->column[c].overflowed)
            copy_column(x, saved, t->order, c);
}

void TYPED(guard_tile)(struct panel *panel, const struct step *step, const struct triangle *t,
                       struct block x, int64_t *exponent)
{
    /* The tile will be narrowed to one exponent, where nothing reads the CPU's flag. */
    if (panel->underflowed)
        *panel->underflowed = true;
    if (t->order <= SHORT_TILE + 1) {
        solve_widely(panel, t, x, step->spare, exponent);
        return;
    }
    const int64_t width = panel->method.kernels->strip_columns;
    const int64_t end = smaller(step->end_column, panel->columns);
    for (int64_t first = step->first_column; first < end; first += width) {
        const int64_t count = smaller(width, end - first);
        bool any = false;
        for (int64_t c = first; c < first + count; c++)
            any |= panel->column[c].overflowed;
        if (any)
            sweep_short_tiles(panel, t, x, step->spare, exponent, first, count);
    }
}
