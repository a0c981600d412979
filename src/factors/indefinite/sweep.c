/* The sweep of a symmetric indefinite factor. Its interchanges carry rows across any tile's edge,
 * so it has one exponent, as the L of a band LU has. It goes by blocks of columns of L. */
#include "factors/indefinite/diagonal.h"
#include "factors/indefinite/methods.h"

/* A panel's room holds a gathered block, and then either its far rows or the divisors of D. */
INLINE int64_t reals_of_block(const struct method *method)
{
    return round_up(gathered_rows(method->block_of_l) * method->block_of_l * PARTS,
                    CACHE_LINE / sizeof(real));
}

int64_t TYPED(room_for_blocks)(const struct factor *f, const struct method *method, int64_t width)
{
    return reals_of_block(method) + larger(method->block_of_l * row_reals(width), f->t.order);
}

/* Rows of the panel, or the far rows, which run in the same direction. */
static struct block rows_in_walk(const struct panel *panel, int64_t first)
{
    const ptrdiff_t step = panel->rows.row_step;
    const struct block far = {panel->room + reals_of_block(&panel->method), larger(step, -step),
                              PARTS};
    return first != FAR_ROWS ? rows_from(panel, first)
                             : in_direction_of(&panel->t, far, panel->method.block_of_l);
}

static void add_errors(const struct panel *panel, int stage)
{
    real unused[LONGEST_TILE];
    for (int64_t first = 0; first < panel->t.order && panel->probe; first += LONGEST_TILE) {
        const struct triangle identity = {.order = smaller(LONGEST_TILE, panel->t.order - first),
                                          .unit = true};
        TYPED(perturb)
        (panel, &identity, stage * panel->t.order + first, rows_from(panel, first), unused);
    }
}

static void make_interchanges(void *context, const struct block_of_l *s)
{
    const struct panel *panel = context;
    for (int64_t i = 0; i < s->count; i++)
        if (s->other_rows[i] != s->first + i)
            swap_reals(entry(panel->rows, s->first + i, 0), entry(panel->rows, s->other_rows[i], 0),
                       panel->padded_columns * PARTS);
}

static void move_far_rows(void *context, const struct block_of_l *s, bool away)
{
    const struct panel *panel = context;
    const size_t bytes = (size_t)panel->padded_columns * sizeof(scalar);
    const struct block far = rows_in_walk(panel, FAR_ROWS);
    for (int64_t i = 0; i < s->far_count; i++) {
        real *home = entry(panel->rows, s->far_rows[i], 0), *aside = entry(far, i, 0);
        memcpy(away ? aside : home, away ? home : aside, bytes);
        if (away)
            memset(home, 0, bytes);
    }
}

static void substitute_block(void *context, const struct block_of_l *s)
{
    struct panel *panel = context;
    real factors[MOST_BLOCK_COLUMNS];
    if (panel->probe)
        TYPED(perturb)(panel, &s->diagonal, s->first, (struct block){NULL}, factors);
    begin_flushing(panel);
    panel->method.panel_kernels->substitute(&(struct substitution){
        &s->diagonal, panel->padded_columns, rows_from(panel, s->first), panel->step->spare,
        &panel->tile_room, panel->extremes, .perturbation = panel->probe ? factors : NULL});
    end_flushing(panel);
    /* The kernel may stop once its sum overflows, and leave finite rows unsolved. */
    for (int64_t c = 0; c < panel->columns; c++)
        if (is_live(panel, c) && !(panel->extremes.total[c * PARTS] <= REAL_MAX))
            abandon(panel, c);
}

enum { SHARED_ROWS = 24 }; /* whole register blocks of any set, and several to a block of L */

static void subtract_from_pieces(void *context, int64_t first, int64_t end, int thread)
{
    struct panel *panel = context;
    const struct update *u = &panel->shared_update;
    const int64_t row = first * SHARED_ROWS, rows = smaller(u->rows, end * SHARED_ROWS) - row;
    struct step step = {panel, .end_column = panel->padded_columns,
                        .rotated = panel->step->rotated};
    (void)thread;
    for (int64_t k = 0; k < u->depth; k += step.depth) {
        step.operand = const_block_from(u->x, k, 0);
        step.depth = is_lone(panel) ? u->depth : smaller(panel->method.tile, u->depth - k);
        (void)TYPED(update_rows)(&step, const_block_from(u->a, row, k), block_from(u->c, row, 0),
                                 rows, 0);
    }
}

/* Gemm's complex operand is prepared a tile at a time. A streamed block is too little to share. */
static void subtract_in_panel(void *context, struct const_block a, int64_t to, int64_t rows,
                              int64_t from, int64_t depth)
{
    struct panel *panel = context;
    struct step *step = panel->step;
    const bool uses_gemm = panel->method.uses_gemm;
    for (int64_t k = 0; k < depth; k += step->depth) {
        step->operand = as_const(block_from(rows_in_walk(panel, from), k, 0));
        step->depth = PARTS == 2 && uses_gemm ? smaller(panel->method.tile, depth - k) : depth;
        step->first_column = 0;
        step->end_column = panel->padded_columns;
        TYPED(prepare_step)(panel, step);
        panel->shared_update = (struct update){.c = rows_in_walk(panel, to),
                                               .a = const_block_from(a, 0, k),
                                               .x = step->operand,
                                               .rows = rows,
                                               .depth = step->depth};
        share(uses_gemm ? panel->helpers : NULL, panel->thread, subtract_from_pieces, panel,
              divide_up(rows, SHARED_ROWS));
    }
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

/* Takes note of the rows that were just measured, and of what the next step can make of them, which
 * is no less than 2^`change` times their size. Unless that is measured too, it counts for headroom.
 */
static void note_measured_rows(struct panel *panel, int64_t change, bool is_measured_next)
{
    const struct columns s = panel->state;
    const struct extremes *e = &panel->extremes;
    for (int64_t c = 0; c < panel->columns; c++) {
        if (!is_live(panel, c) || is_magnitude_of_zero(s.largest_b[c]))
            continue;
        const int64_t nonzero = magnitude((double)e->smallest_nonzero[c * PARTS]) + change;
        const int64_t smallest = smaller(is_measured_next ? NO_MAGNITUDE : nonzero,
                                         magnitude((double)e->smallest[c * PARTS]));
        s.headroom[c] = smaller(s.headroom[c], smallest - SAFE_MAGNITUDE);
        s.smallest_nonzero[c] = smaller(s.smallest_nonzero[c], nonzero - s.exponent[c]);
    }
}

static void divide_by_d(struct panel *panel, const struct indefinite *f)
{
    const struct block x = rows_reversed(panel->rows, f->order);
    real *divisors = panel->room + reals_of_block(&panel->method);
    add_errors(panel, 1);
    measure_panel(panel);
    clear_underflow_flag();
    const struct multipliers seen =
        chosen_form_panel_numerators()(f, x, panel->padded_columns, divisors);
    note_underflow(panel, has_underflowed());
    note_measured_rows(panel, magnitude((double)seen.least) - 1, true);

    add_errors(panel, 2);
    measure_panel(panel);
    note_measured_rows(panel, -magnitude((double)seen.largest_divisor), false);
    begin_flushing(panel);
    chosen_divide_panel()(f->order, x, panel->padded_columns, divisors);
    end_flushing(panel);
}

struct sweep_report TYPED(sweep_indefinite)(const struct factor *factor, struct panel *panel,
                                            struct sweep_request request)
{
    static const struct block_steps steps = {make_interchanges, substitute_block, move_far_rows,
                                             subtract_in_panel};
    const struct indefinite f = indefinite_of(factor);
    const bool forwards = is_first_factor(factor);
    (void)request;
    if (!forwards && !panel->probe)
        make_room_for_quotients(panel, &f);
    TYPED(enter_rows)(panel, panel->rows, f.order);
    if (!forwards)
        divide_by_d(panel, &f);
    add_errors(panel, 0);
    TYPED(walk_blocks)
    (factor, panel->envelope, panel->method.block_of_l, panel->room, &steps, panel);
    return TYPED(end_whole_sweep)(panel);
}
