/* The sweep of a symmetric indefinite factor. Its interchanges carry rows across any tile's edge,
 * so it has one exponent, as the L of a band LU has. It goes by blocks of columns of L. */
#include "indefinite/block.h"
#include "indefinite/diagonal.h"
#include "sweep/panel.h"

/* The rows that a block works on, in the direction of the factor that is being solved with. */
struct block_step {
    struct block_of_l of_l;
    struct block by_l; /* the panel's rows, in the direction of L */
    int64_t first, count;
    struct block far;
    struct triangle diagonal;
    struct const_block beside; /* what the factor has between the block's rows and the far ones */
};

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

static void start_block(struct block_step *s, const struct panel *panel, const struct indefinite *f,
                        int64_t solved)
{
    const bool forwards = is_first_factor(&panel->t);
    TYPED(gather_block)
    (&s->of_l, f, forwards, forwards ? solved : f->order - solved, panel->method.block_of_l,
     panel->squares);
    const int64_t count = s->of_l.end - s->of_l.first, far = s->of_l.far_count;
    const struct const_block gathered = as_const(s->of_l.gathered);
    s->by_l = forwards ? panel->rows : rows_reversed(panel->rows, f->order);
    s->first = solved;
    s->count = count;
    s->far =
        (struct block){panel->far_rows, larger(panel->rows.row_step, -panel->rows.row_step), PARTS};
    if (panel->rows.row_step < 0 && far > 0)
        s->far = rows_reversed(s->far, far);
    s->diagonal =
        (struct triangle){forwards ? gathered : transposed(both_reversed(gathered, count, count)),
                          count, DENSE, true, panel->t.conjugate};
    s->beside = forwards ? const_block_from(gathered, count, 0)
                         : transposed(both_reversed(gathered, count + far, count));
}

static void make_interchanges(const struct panel *panel, const struct indefinite *f,
                              const struct block_step *s)
{
    const bool forwards = is_first_factor(&panel->t);
    for (int64_t done = 0; done < s->count;) {
        const struct pivot_rows pivot =
            forwards ? pivot_from(f, s->of_l.first + done) : pivot_before(f, s->of_l.end - done);
        if (pivot.other != pivot.end - 1)
            swap_reals(entry(s->by_l, pivot.end - 1, 0), entry(s->by_l, pivot.other, 0),
                       panel->padded_columns * PARTS);
        done += pivot.end - pivot.first;
    }
}

/* While they are away, zeros hold their places. */
static void move_far_rows(const struct panel *panel, const struct block_step *s, bool away)
{
    const size_t bytes = (size_t)panel->padded_columns * sizeof(scalar);
    const int64_t count = s->of_l.far_count;
    for (int64_t i = 0; i < count; i++) {
        real *home = entry(s->by_l, s->of_l.far_rows[i], 0);
        real *aside = entry(s->far, is_first_factor(&panel->t) ? i : count - 1 - i, 0);
        memcpy(away ? aside : home, away ? home : aside, bytes);
        if (away)
            memset(home, 0, bytes);
    }
}

static void substitute_block(struct panel *panel, const struct block_step *s)
{
    real factors[MOST_BLOCK_COLUMNS];
    if (panel->errors)
        panel->errors->perturb(panel, &s->diagonal, s->first, (struct block){NULL}, factors);
    begin_flushing(panel);
    panel->method.panel_kernels->substitute(&(struct substitution){
        &s->diagonal, panel->padded_columns, rows_from(panel, s->first), panel->step->spare,
        panel->extremes, .perturbation = panel->errors ? factors : NULL});
    end_flushing(panel);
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

static void eliminate_with_block(struct panel *panel, const struct indefinite *f,
                                 const struct block_step *s)
{
    const int64_t end = s->first + s->count;
    make_interchanges(panel, f, s);
    substitute_block(panel, s);
    if (end == f->order)
        return;
    const struct step *step = step_from(panel, rows_from(panel, s->first), s->count);
    move_far_rows(panel, s, true);
    (void)TYPED(update_rows)(step, s->beside, s->far, s->of_l.far_count, 0);
    (void)TYPED(update_rows)(step, const_block_from(panel->t.entries, end, s->first),
                             rows_from(panel, end), f->order - end, 0);
    move_far_rows(panel, s, false);
}

static void solve_for_block(struct panel *panel, const struct indefinite *f,
                            const struct block_step *s)
{
    const struct block x = rows_from(panel, s->first);
    const int64_t depth = is_lone(panel) ? f->order : panel->method.tile;
    move_far_rows(panel, s, true);
    for (int64_t k = 0; k < s->first; k += depth)
        (void)TYPED(update_rows)(
            step_from(panel, rows_from(panel, k), smaller(depth, s->first - k)),
            const_block_from(panel->t.entries, s->first, k), x, s->count, 0);
    if (s->of_l.far_count > 0)
        (void)TYPED(update_rows)(step_from(panel, s->far, s->of_l.far_count), s->beside, x,
                                 s->count, 0);
    move_far_rows(panel, s, false);
    substitute_block(panel, s);
    make_interchanges(panel, f, s);
}

/* The columns come in lower by as much as the least pivot will raise them. */
static void make_room_for_quotients(struct panel *panel, const struct indefinite *f)
{
    real least = 1;
    for (struct pivot_rows pivot = {0}; pivot.end < f->order;) {
        pivot = pivot_from(f, pivot.end);
        const real size = size_of(entry_of_d(f, pivot.end - 1, pivot.first).part);
        least = size > 0 ? real_min(least, size) : least;
    }
    for (int64_t c = 0; c < panel->columns; c++)
        panel->rows_exponent[c] = panel->state.exponent[c] += magnitude((double)least);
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
    begin_flushing(panel);
    const struct multipliers seen =
        chosen_form_panel_numerators()(f, x, panel->padded_columns, panel->divisors);
    end_flushing(panel);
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
    struct block_step s;
    for (int64_t solved = 0; solved < f.order; solved += s.count) {
        start_block(&s, panel, &f, solved);
        (forwards ? eliminate_with_block : solve_for_block)(panel, &f, &s);
    }
    TYPED(end_whole_sweep)(panel);
}
