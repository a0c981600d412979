/* One diagonal tile: solve it unguarded, check each column, and guard those that overflowed. Each
 * decision rests on T and on that column alone. */
#include "solve/panel.h"
#include "solve/trust.h"

static bool has_work(const struct panel *panel, struct block x, int64_t rows, int64_t first,
                     bool skips_zeros)
{
    const int64_t unit = panel->method.panel_kernels->column_unit;
    int64_t c = first;
    while (c < first + unit && !is_live(panel, c))
        c++;
    if (c == first + unit)
        return false;
    if (!skips_zeros || *entry(x, 0, c) != 0)
        return true;
    const struct const_block part = as_const(block_from(x, 0, first));
    return unit == 1 ? panel->method.kernels->rows_in_use(rows, 1, part) > 0
                     : !panel->method.kernels->is_zero(rows, part);
}

static bool needs_witness(const struct panel *panel)
{
    for (int64_t c = 0; c < panel->columns && panel->witness != NO_COLUMN; c++)
        if (panel->column[c].abandoned ||
            (panel->column[c].doubtful && panel->witness == SOME_COLUMN_OR_EVIDENCE))
            return false;
    return panel->witness != NO_COLUMN;
}

/* Narrows the step to the columns that have anything in this tile. */
static void choose_columns(const struct panel *panel, struct step *step, struct block x,
                           bool skips_zeros)
{
    const int64_t unit = panel->method.panel_kernels->column_unit;
    int64_t first = 0, end = panel->padded_columns;
    while (first < end && !has_work(panel, x, step->depth, first, skips_zeros))
        first += unit;
    while (end - unit > first && !has_work(panel, x, step->depth, end - unit, skips_zeros))
        end -= unit;
    step->first_column = first < end ? first : 0;
    step->end_column = first < end ? end : needs_witness(panel) ? unit : 0;
}

static void substitute(const struct panel *panel, const struct step *step, const struct triangle *t,
                       struct block x)
{
    const int64_t first = step->first_column, count = step->end_column - first;
    const ptrdiff_t lane = first * PARTS;
    const struct extremes *e = &panel->extremes;
    struct substitution s = {
        t,
        count,
        block_from(x, 0, first),
        block_from(step->spare, 0, first),
        {e->largest + lane, e->total + lane, e->smallest + lane, e->smallest_nonzero + lane}};
    real perturbation[LONGEST_TILE + 1];
    if (panel->is_probe) {
        for (int64_t i = 0; i < t->order; i++)
            perturbation[i] = probe_perturbation(panel->probe_row + step->first_row + i);
        s.perturbation = perturbation;
    }
    begin_flushing(panel);
    if (panel->shifts.given.value) {
        const struct lane_shifts *all = &panel->shifts.lanes;
        s.shifts =
            (struct lane_shifts){all->re + lane, all->im + lane, all->least + lane, all->paired};
        panel->method.kernels->substitute_shifted(&s);
    } else {
        panel->method.panel_kernels->substitute(&s);
    }
    end_flushing(panel);
}

/* A complex or shifted pivot at an end of the range makes NaN even of zeros. Zeros that were not
 * skipped, for a neighbour's sake, must end as if they had been. */
static bool restores_zeros(const struct panel *panel, const struct step *step,
                           const struct triangle *t, struct block x, int64_t c)
{
    const struct panel_shifts *shifts = &panel->shifts;
    if (shifts->given.value ? !shifts->raises_pivots : PARTS == 1)
        return false;
    for (int64_t row = 0; row < t->order; row++)
        if (sum_of_parts(entry(step->spare, row, c)) != 0 ||
            *entry(step->spare, row, c ^ shifts->given.paired) != 0)
            return false;
    if (!is_regular(survey_triangle(t), shifts->raises_pivots))
        return false;
    for (int64_t row = 0; row < t->order; row++)
        set_entry(entry(x, row, c), 0);
    return true;
}

/* Returns false if anything in the column overflowed. */
INLINE bool judge(const struct panel *panel, const struct step *step, const struct triangle *t,
                  struct block x, int64_t c)
{
    struct column *column = &panel->column[c];
    const struct extremes *e = &panel->extremes;
    const ptrdiff_t lane = c * PARTS, other = partner_lane(panel, c);
    bool skipped = c < step->first_column || c >= step->end_column;
    if (!skipped && !(e->total[lane] <= REAL_MAX && e->total[other] <= REAL_MAX)) {
        skipped = restores_zeros(panel, step, t, x, c);
        if (!skipped)
            return false;
    }

    struct magnitudes seen = {MAGNITUDE_OF_ZERO, MAGNITUDE_OF_ZERO, NO_MAGNITUDE, NO_MAGNITUDE};
    const real total = skipped ? 0 : real_max(e->total[lane], e->total[other]);
    if (total > 0) {
        const real smallest = real_min(e->smallest[lane], e->smallest[other]);
        seen = (struct magnitudes){magnitude((double)e->largest[lane]) - column->exponent,
                                   magnitude((double)total) - column->exponent,
                                   magnitude((double)smallest) - column->exponent,
                                   magnitude((double)e->smallest_nonzero[lane]) - column->exponent};
    }
    if (column->started && size_of(entry(x, 0, c)) == 0)
        seen.smallest = MAGNITUDE_OF_ZERO;
    if (panel->is_probe)
        column->largest_x = larger(column->largest_x, seen.largest_x);
    else
        advance_column(column, &seen);
    return true;
}

/* The operand is the tile at the exponents that the rows below are about to take. */
static void scale_operand(const struct panel *panel, struct step *step, struct block x,
                          const int64_t *exponent)
{
    const int64_t first = step->first_column;
    for (int64_t c = first; c < step->end_column; c++) {
        const int64_t change = is_live(panel, c) ? panel->column[c].exponent - exponent[c] : 0;
        set_scaling(panel->scalings, c - first, change);
        /* Scaling flushes single parts, which matter until they are DIGITS below their entry. */
        if (change != 0 &&
            panel->column[c].smallest_nonzero + panel->column[c].exponent <= MIN_EXPONENT + DIGITS)
            panel->column[c].flushed = true;
    }
    begin_flushing(panel);
    panel->method.panel_kernels->scale(step->depth, step->end_column - first,
                                       block_from(step->spare, 0, first),
                                       as_const(block_from(x, 0, first)), panel->scalings);
    end_flushing(panel);
    step->operand = as_const(step->spare);
}

void TYPED(solve_tile)(struct panel *panel, struct step *step, const struct triangle *t,
                       struct block x, int64_t *exponent)
{
    /* Only its own division tells whether a column's shift equals a pivot. */
    const bool divides_zeros = panel->shifts.given.value && !panel->shifts.raises_pivots;
    step->depth = t->order;
    step->operand = as_const(x);
    choose_columns(panel, step, x, !divides_zeros && panel->witness != EVERY_COLUMN);
    if (step->first_column < step->end_column)
        substitute(panel, step, t, x);

    bool overflowed = false, rescaled = false;
    for (int64_t c = 0; c < panel->columns; c++) {
        struct column *column = &panel->column[c];
        exponent[c] = column->exponent;
        column->overflowed = !column->abandoned && !judge(panel, step, t, x, c);
        column->abandoned |= column->overflowed && panel->is_probe;
        overflowed |= column->overflowed && !panel->is_probe;
        rescaled |= column->exponent != exponent[c];
    }
    if (overflowed)
        TYPED(guard_tile)(panel, step, t, x, exponent);
    if (divides_zeros && panel->witness != EVERY_COLUMN)
        choose_columns(panel, step, x, true);
    if (overflowed || rescaled)
        scale_operand(panel, step, x, exponent);
}
