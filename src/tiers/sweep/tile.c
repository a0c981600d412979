/* One diagonal tile: solve it unguarded, check each column, and guard those that overflowed. Each
 * decision rests on T and on that column alone. */
#include "tiers/sweep/panel.h"
#include "verdict/survey.h"

static bool has_work(const struct panel *panel, struct block x, int64_t rows, int64_t first,
                     bool skips_zeros)
{
    const int64_t unit = panel->method.panel_kernels->column_unit;
    int64_t c = first;
    while (c < first + unit && !is_live(panel, c))
        c++;
    if (c == first + unit)
        return false;
    return !skips_zeros || *entry(x, 0, c) != 0 ||
           panel->method.kernels->rows_in_use(rows, unit, as_const(block_from(x, 0, first))) > 0;
}

/* Narrows the step to the columns that have anything in this tile. */
static void choose_columns(const struct panel *panel, struct step *step, struct block x,
                           bool skips_zeros, bool must_read_all_of_t)
{
    const int64_t unit = panel->method.panel_kernels->column_unit;
    int64_t first = 0, end = panel->padded_columns;
    while (first < end && !has_work(panel, x, step->depth, first, skips_zeros))
        first += unit;
    while (end - unit > first && !has_work(panel, x, step->depth, end - unit, skips_zeros))
        end -= unit;
    if (first == end && must_read_all_of_t) {
        for (first = 0; first < end && !has_work(panel, x, step->depth, first, false);)
            first += unit;
        end = smaller(end, first + unit);
    }
    step->first_column = first < end ? first : 0;
    step->end_column = first < end ? end : 0;
}

static void substitute(struct panel *panel, const struct step *step, const struct triangle *t,
                       struct block x, const real *perturbation)
{
    const int64_t first = step->first_column, count = step->end_column - first;
    const ptrdiff_t lane = first * PARTS;
    struct substitution s = {t,
                             count,
                             block_from(x, 0, first),
                             block_from(step->spare, 0, first),
                             &panel->tile_room,
                             extremes_from(panel->extremes, first)};
    s.perturbation = perturbation;
    s.packed_x = step->packed;
    begin_flushing(panel);
    if (panel->shifts.value) {
        const struct lane_shifts *all = &panel->lane_shifts;
        s.shifts = (struct lane_shifts){all->re + lane,
                                        all->im + lane,
                                        all->least + lane,
                                        all->paired,
                                        panel->shifts.raises_pivots,
                                        all->ulp};
        panel->method.kernels->substitute_shifted(&s);
    } else {
        panel->method.panel_kernels->substitute(&s);
    }
    end_flushing(panel);
}

/* A complex pivot at an end of the range makes NaN even of zeros. Zeros that were not
 * skipped, for a neighbour's sake, must end as if they had been. */
static bool restores_zeros(const struct panel *panel, const struct step *step,
                           const struct triangle *t, struct block x, int64_t c)
{
    if (PARTS == 1 || panel->shifts.value)
        return false;
    for (int64_t row = 0; row < t->order; row++)
        if (sum_of_parts(entry(step->spare, row, c)) != 0)
            return false;
    if (!is_regular(TYPED(survey_triangle)(t), false))
        return false;
    fill_rows(block_from(x, 0, c), 0, t->order, (const real[2]){0, 0});
    return true;
}

/* The operand is the tile at the exponents that the rows below are about to take. */
static void scale_operand(struct panel *panel, struct step *step, struct block x,
                          const int64_t *exponent)
{
    const int64_t first = step->first_column;
    const struct columns s = panel->state;
    for (int64_t c = first; c < step->end_column; c++) {
        const int64_t change = is_live(panel, c) ? s.exponent[c] - exponent[c] : 0;
        set_scaling(panel, panel->scalings, c - first, change);
        /* Eigenvectors and pairs were measured by whole entries, whose parts matter down to a
         * roundoff. */
        if (change != 0 && s.smallest_nonzero[c] + s.exponent[c] <= MIN_EXPONENT + DIGITS)
            s.flushed[c] = true;
    }
    begin_flushing(panel);
    panel->method.panel_kernels->scale(step->depth, step->end_column - first,
                                       block_from(step->spare, 0, first),
                                       as_const(block_from(x, 0, first)), panel->scalings);
    end_flushing(panel);
    step->operand = as_const(step->spare);
    step->is_packed = false;
}

/* Returns whether any column is left that has overflowed. */
static bool sort_out_overflows(const struct panel *panel, const struct step *step,
                               const struct triangle *t, struct block x)
{
    const struct columns s = panel->state;
    bool any = false;
    for (int64_t c = 0; c < panel->columns; c++) {
        if (s.status[c] == OVERFLOWED && restores_zeros(panel, step, t, x, c)) {
            s.status[c] = LIVE;
            advance_column(s, c,
                           (struct magnitudes){MAGNITUDE_OF_ZERO, MAGNITUDE_OF_ZERO,
                                               s.started[c] ? MAGNITUDE_OF_ZERO : NO_MAGNITUDE,
                                               NO_MAGNITUDE});
        }
        if (s.status[c] == OVERFLOWED && panel->probe)
            abandon(panel, c);
        any |= s.status[c] == OVERFLOWED;
    }
    return any;
}

void TYPED(solve_tile)(struct panel *panel, struct step *step, const struct triangle *t,
                       struct block x, int64_t *exponent, bool must_read_all_of_t)
{
    const size_t bytes = (size_t)panel->columns * sizeof *exponent;
    /* Only its own division tells whether a column's shift equals a pivot. */
    const bool divides_zeros = panel->shifts.value && !panel->shifts.raises_pivots;
    real perturbation[LONGEST_TILE + 1];
    if (panel->probe)
        TYPED(perturb)(panel, t, step->first_row, x, perturbation);
    step->depth = t->order;
    step->operand = as_const(x);
    step->is_packed = step->packed != NULL;
    choose_columns(panel, step, x, !divides_zeros && !panel->probe, must_read_all_of_t);
    if (step->first_column < step->end_column)
        substitute(panel, step, t, x, panel->probe ? perturbation : NULL);

    memcpy(exponent, panel->state.exponent, bytes);
    const struct solved_tile tile = {&panel->extremes, x.at, step->first_column, step->end_column,
                                     panel->columns};
    chosen_advance_columns()(&panel->state, &tile);
    if (panel->probe)
        memcpy(panel->state.exponent, exponent, bytes);
    const bool overflowed = sort_out_overflows(panel, step, t, x);
    if (overflowed)
        TYPED(guard_tile)(panel, step, t, x, exponent);
    if (divides_zeros && !panel->probe)
        choose_columns(panel, step, x, true, must_read_all_of_t);
    if (overflowed || memcmp(exponent, panel->state.exponent, bytes) != 0)
        scale_operand(panel, step, x, exponent);
}
