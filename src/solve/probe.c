/* How much T amplifies what underflow loses, seen by solving for one more column. It belongs to T,
 * so one serves all columns, unless they have shifts. */
#include "solve/job.h"

/* The probe's entries are no larger than the largest number, which this brings to their level. */
enum { PROBE_EXPONENT = LOW_LEVEL - MAX_EXPONENT };

static struct panel *lay_out_probe(struct arena *arena, const struct problem *p,
                                   const struct triangle *t, int steps)
{
    const bool shifted = p->shifts.value != NULL;
    const int64_t unit = chosen_kernels()->strips.column_unit;
    const int64_t width =
        shifted ? smaller(chosen_kernels()->strip_columns, round_up(p->columns, unit)) : 1;
    const struct method method =
        TYPED(choose_method)(t, shifted ? chosen_kernels()->strip_columns : 1, shifted);
    struct panel sizing, *panel = take(arena, 1, sizeof *panel);
    TYPED(lay_out_panel)
    (panel ? panel : &sizing, arena, t, &method,
     (struct panel_size){width, t->order, divide_up(t->order, SMALL_TILE), steps, shifted});
    return panel;
}

size_t TYPED(probe_bytes)(const struct problem *p)
{
    struct arena arena = {NULL, 0};
    (void)lay_out_probe(&arena, p, &p->t[0], 2);
    return arena.used;
}

/* Adds the errors of one factor to rows at given_exponent. */
static void add_errors(const struct panel *probe, int64_t first_row)
{
    const real *shift = probe->shifts.given.value;
    for (int64_t c = 0; c < probe->columns; c++)
        add_probe_entries(block_from(probe->rows, 0, c), &probe->t, first_row,
                          shift ? real_max(1, size_of(shift + c * PARTS)) : 1,
                          power_of_two(probe->given_exponent[c]));
}

int64_t TYPED(probe)(struct desk *desk, int64_t column)
{
    const struct panel *panel = &desk->panel;
    const struct problem *p = &desk->job->problem;
    const int64_t index = desk->first_column + column, order = panel->t.order;
    if (index >= desk->probed_from && index < desk->probed_to)
        return desk->amplification[p->shifts.value ? index - desk->probed_from : 0];

    /* A lone column has no neighbours whose doubts could move the start, and so its verdict. */
    const int64_t first = panel->underflowed && p->factors == 1 ? panel->first_doubt : 0;
    const struct triangle rest = diagonal_block(&p->t[0], first, order - first);
    struct panel *probe = lay_out_probe(&(struct arena){scratch_of(desk->job, panel->owner), 0}, p,
                                        &rest, panel->steps);
    const int64_t count =
        p->shifts.value ? smaller(panel->method.kernels->strip_columns, panel->columns - column)
                        : 1;
    TYPED(assign_columns)(probe, count, &panel->shifts, column);
    probe->crew = panel->crew;
    probe->owner = panel->owner;
    probe->witness = EVERY_COLUMN;
    clear_rows(probe->rows, rest.order);

    for (int factor = 0; factor < p->factors; factor++) {
        for (int64_t c = 0; c < count; c++)
            probe->given_exponent[c] =
                factor == 0 ? 0 : smaller(PROBE_EXPONENT, LOW_LEVEL - probe->column[c].largest_x);
        if (factor > 0) {
            TYPED(reconcile_tiles)(probe, 0, tile_count(probe), probe->given_exponent);
            TYPED(turn_panel)(probe, &p->t[factor]);
        }
        for (int64_t c = 0; c < count; c++) {
            const bool lost = factor > 0 && probe->column[c].abandoned;
            probe->column[c] = new_column(true);
            probe->column[c].abandoned = lost;
        }
        add_errors(probe, first + factor * order);
        probe->outline = p->outline[factor] ? p->outline[factor] + first / OUTLINE_COLUMNS : NULL;
        TYPED(measure_input)(probe, probe->rows, rest.order, true);
        TYPED(start_columns)(probe, true);
        TYPED(sweep)(probe);
    }
    for (int64_t c = 0; c < count; c++)
        desk->amplification[c] = amplification_of(&probe->column[c]);
    desk->probed_from = p->shifts.value ? index : 0;
    desk->probed_to = p->shifts.value ? index + count : p->columns;
    return desk->amplification[0];
}
