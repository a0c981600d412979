/* How much T amplifies what underflow loses, seen by solving for one more column. It belongs to T,
 * so one serves all columns, unless they have shifts. */
#include "solve/job.h"

static struct panel *lay_out_probe(struct arena *arena, const struct job *job,
                                   const struct triangle *t, int steps)
{
    const struct problem *p = &job->problem;
    const bool shifted = p->shifts.value != NULL;
    const int64_t width =
        shifted ? smaller(chosen_kernels()->strip_columns, job->plan.widest_panel) : 1;
    const struct method method = shifted ? job->plan.method : TYPED(choose_method)(t, 1, false);
    struct panel sizing, *panel = take(arena, 1, sizeof *panel);
    TYPED(lay_out_panel)
    (panel ? panel : &sizing, arena, t, &method,
     (struct panel_size){width, t->order, divide_up(t->order, SMALL_TILE), steps, shifted});
    return panel;
}

size_t TYPED(probe_bytes)(const struct job *job)
{
    struct arena arena = {NULL, 0};
    (void)lay_out_probe(&arena, job, &job->problem.t[0], 2);
    return arena.used;
}

/* A column with a probe of its own loses nothing among its leading zeros. */
static int64_t leading_zeros(const struct problem *p, int64_t column)
{
    int64_t row = 0;
    while (row < p->t[0].order && size_of(entry(p->b, row, column)) == 0 &&
           *entry(p->b, row, column ^ p->shifts.paired) == 0)
        row++;
    return row;
}

/* The probe's columns stand for those of B from `first`. */
static void add_errors(const struct panel *probe, const struct problem *p, int64_t first)
{
    const real *shift = probe->shifts.given.value;
    for (int64_t c = 0; c < probe->columns; c++) {
        const real least = !shift ? 1
                                  : real_max(real_max(1, size_of(shift + c * PARTS)),
                                             size_of(shift + (c ^ p->shifts.paired) * PARTS));
        add_probe_entries(block_from(probe->rows, 0, c), &probe->t,
                          shift ? leading_zeros(p, first + c) : 0, probe->probe_row, least);
    }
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
    struct panel *probe = lay_out_probe(&(struct arena){scratch_of(desk->job, panel->owner), 0},
                                        desk->job, &rest, panel->steps);
    const int64_t count =
        p->shifts.value ? smaller(panel->method.kernels->strip_columns, panel->columns - column)
                        : 1;
    TYPED(assign_columns)(probe, count, &panel->shifts, column);
    probe->crew = panel->crew;
    probe->owner = panel->owner;
    probe->is_probe = true;
    probe->enters_subnormals = false;
    clear_rows(probe->rows, rest.order);
    for (int64_t c = 0; c < count; c++) {
        probe->column[c] = new_probe_column();
        probe->given_exponent[c] = probe->rows_exponent[c] = PROBE_EXPONENT;
    }
    for (int factor = 0; factor < p->factors; factor++) {
        if (factor > 0) {
            TYPED(turn_panel)(probe, &p->t[factor]);
            probe->column->largest_x = MAGNITUDE_OF_ZERO;
        }
        probe->probe_row = p->whole_order - order + first + factor * order;
        add_errors(probe, p, index);
        probe->outline = p->outline[factor] ? p->outline[factor] + first / OUTLINE_COLUMNS : NULL;
        TYPED(sweep)(probe);
    }
    for (int64_t c = 0; c < count; c++)
        desk->amplification[c] = amplification_of(&probe->column[c]);
    desk->probed_from = p->shifts.value ? index : 0;
    desk->probed_to = p->shifts.value ? index + count : p->columns;
    return desk->amplification[0];
}
