/* The sweep of a symmetric indefinite factor. Its interchanges carry rows across any tile's edge,
 * so it has one exponent, as the L of a band LU has. It goes by blocks of columns of L. */
#include "factors/indefinite/block.h"
#include "factors/indefinite/diagonal.h"
#include "tiers/sweep/panel.h"

static void add_errors(const struct panel *panel, int stage)
{
    real unused[LONGEST_TILE];
    for (int64_t first = 0; first < panel->t.order && panel->errors; first += LONGEST_TILE) {
        const struct triangle identity = {.order = smaller(LONGEST_TILE, panel->t.order - first),
                                          .unit = true};
        panel->errors->perturb(panel, &identity, stage * panel->t.order + first,
                               rows_from(panel, first), unused);
    }
}

static void make_interchanges(const struct panel *panel, const struct block_of_l *s)
{
    for (int64_t i = 0; i < s->count; i++)
        if (s->other_rows[i] != s->first + i)
            swap_reals(entry(panel->rows, s->first + i, 0), entry(panel->rows, s->other_rows[i], 0),
                       panel->padded_columns * PARTS);
}

/* Returns where they are kept. While they are away, zeros hold their places. */
static struct block move_far_rows(const struct panel *panel, const struct block_of_l *s, bool away)
{
    const size_t bytes = (size_t)panel->padded_columns * sizeof(scalar);
    const ptrdiff_t step = panel->rows.row_step;
    const struct block far = {panel->far_rows - (step < 0 ? step * (s->count - 1) : 0), step,
                              PARTS};
    for (int64_t i = 0; i < s->far_count; i++) {
        real *home = entry(panel->rows, s->far_rows[i], 0), *aside = entry(far, i, 0);
        memcpy(away ? aside : home, away ? home : aside, bytes);
        if (away)
            memset(home, 0, bytes);
    }
    return far;
}

static void substitute_block(struct panel *panel, const struct block_of_l *s)
{
    real factors[MOST_BLOCK_COLUMNS];
    if (panel->errors)
        panel->errors->perturb(panel, &s->diagonal, s->first, (struct block){NULL}, factors);
    begin_flushing(panel);
    panel->method.panel_kernels->substitute(&(struct substitution){
        &s->diagonal, panel->padded_columns, rows_from(panel, s->first), panel->step->spare,
        panel->extremes, .perturbation = panel->errors ? factors : NULL});
    end_flushing(panel);
    /* The kernel may stop once its sum overflows, and leave finite rows unsolved. */
    for (int64_t c = 0; c < panel->columns; c++)
        if (is_live(panel, c) && !(panel->extremes.total[c * PARTS] <= REAL_MAX))
            abandon(panel, c);
}

static const struct step *step_from(struct panel *panel, struct block operand, int64_t depth)
{
    struct step *step = panel->step;
    step->operand = as_const(operand);
    step->depth = depth;
    step->first_column = 0;
    step->end_column = panel->padded_columns;
    TYPED(prepare_step)(panel, step);
    return step;
}

static void eliminate_with_block(struct panel *panel, const struct block_of_l *s)
{
    const int64_t end = s->first + s->count;
    make_interchanges(panel, s);
    substitute_block(panel, s);
    if (end == panel->t.order)
        return;
    const struct step *step = step_from(panel, rows_from(panel, s->first), s->count);
    (void)TYPED(update_rows)(step, s->beside, move_far_rows(panel, s, true), s->far_count, 0);
    (void)TYPED(update_rows)(step, const_block_from(panel->t.entries, end, s->first),
                             rows_from(panel, end), panel->t.order - end, 0);
    (void)move_far_rows(panel, s, false);
}

static void solve_for_block(struct panel *panel, const struct block_of_l *s)
{
    const struct block x = rows_from(panel, s->first), far = move_far_rows(panel, s, true);
    const int64_t depth = is_lone(panel) ? panel->t.order : panel->method.tile;
    for (int64_t k = 0; k < s->first; k += depth) {
        const struct step *step =
            step_from(panel, rows_from(panel, k), smaller(depth, s->first - k));
        (void)TYPED(update_rows)(step, const_block_from(panel->t.entries, s->first, k), x, s->count,
                                 0);
    }
    if (s->far_count > 0)
        (void)TYPED(update_rows)(step_from(panel, far, s->far_count), s->beside, x, s->count, 0);
    (void)move_far_rows(panel, s, false);
    substitute_block(panel, s);
    make_interchanges(panel, s);
}

/* The columns come in lower if the least pivot would raise them too near to overflow. */
static void make_room_for_quotients(struct panel *panel, const struct indefinite *f)
{
    real least = 1;
    for (struct pivot_rows pivot = {0}; pivot.end < f->order;) {
        pivot = pivot_from(f, pivot.end);
        const real size = size_of(entry_of_d(f, pivot.end - 1, pivot.first).part);
        least = size > 0 ? real_min(least, size) : least;
    }
    const int64_t room = (MAX_EXPONENT - HIGH_LEVEL) * 3 / 4;
    for (int64_t c = 0; c < panel->columns; c++)
        panel->rows_exponent[c] = panel->state.exponent[c] +=
            smaller(0, magnitude((double)least) + room);
}

/* The measured rows count like those of the solution, and so does the least that they can have
 * become, at 2^`change` times their size. */
static void note_measured_rows(struct panel *panel, int64_t change)
{
    const struct columns s = panel->state;
    const struct extremes *e = &panel->extremes;
    for (int64_t c = 0; c < panel->columns; c++) {
        if (!is_live(panel, c) || is_magnitude_of_zero(s.largest_b[c]))
            continue;
        const int64_t nonzero = magnitude((double)e->smallest_nonzero[c * PARTS]) + change;
        const int64_t smallest = smaller(nonzero, magnitude((double)e->smallest[c * PARTS]));
        s.headroom[c] = smaller(s.headroom[c], smallest - SAFE_MAGNITUDE);
        s.smallest_nonzero[c] = smaller(s.smallest_nonzero[c], nonzero - s.exponent[c]);
    }
}

static void divide_by_d(struct panel *panel, const struct indefinite *f)
{
    const struct block x = rows_reversed(panel->rows, f->order);
    add_errors(panel, 1);
    measure_panel(panel);
    set_flushing(false);
    const struct multipliers seen =
        chosen_form_panel_numerators()(f, x, panel->padded_columns, panel->divisors);
    note_underflow(panel, has_underflowed());
    note_measured_rows(panel, magnitude((double)seen.least) - 1);

    add_errors(panel, 2);
    measure_panel(panel);
    note_measured_rows(panel, -magnitude((double)seen.largest_divisor));
    begin_flushing(panel);
    chosen_divide_panel()(f->order, x, panel->padded_columns, panel->divisors);
    end_flushing(panel);
}

void TYPED(sweep_indefinite)(struct panel *panel)
{
    const struct indefinite f = indefinite_of(&panel->t);
    const bool forwards = is_first_factor(&panel->t);
    if (!forwards && !panel->errors)
        make_room_for_quotients(panel, &f);
    TYPED(enter_rows)(panel, panel->rows, f.order);
    if (!forwards)
        divide_by_d(panel, &f);
    add_errors(panel, 0);
    struct block_of_l s;
    for (int64_t solved = 0; solved < f.order; solved += s.count) {
        TYPED(gather_block)(&s, &panel->t, solved, panel->method.block_of_l, panel->squares);
        (forwards ? eliminate_with_block : solve_for_block)(panel, &s);
    }
    TYPED(end_whole_sweep)(panel);
}
