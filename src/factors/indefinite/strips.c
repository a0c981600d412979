/* Strips and panels, whose vectors run across the columns. Compiled for each instruction set. */
#include "factors/indefinite/diagonal.h"
#include "factors/indefinite/plain.h"
#include "kernels/register_block.h"

/* The interchanges come before L, D comes between L and its transpose, and the interchanges are
 * undone last. The rows of x run in the direction of L. */
INLINE void step_in_strip(const int vectors, const struct gathered_factors *g, int done,
                          struct block x)
{
    const struct indefinite f = g->given;
    const int64_t columns = (int64_t)vectors * VECTOR_ENTRIES;
    if (done == 1) {
        (void)form_numerators(&f, x, columns, g->divisors);
        divide_rows(f.order, x, columns, g->divisors);
        return;
    }
    const bool undoes = done == 2;
    for (int64_t edge = undoes ? f.order : 0; edge != (undoes ? 0 : f.order);) {
        const struct pivot_rows pivot = undoes ? pivot_before(&f, edge) : pivot_from(&f, edge);
        swap_reals(entry(x, pivot.end - 1, 0), entry(x, pivot.other, 0), columns * PARTS);
        edge = undoes ? pivot.first : pivot.end;
    }
}

static void take_indefinite_step(const void *context, int done, int vectors, real *x,
                                 ptrdiff_t row_step)
{
    const struct gathered_factors *g = context;
    const bool pauses_flushing = g->flushes && done == 1; /* which could take a part of a pivot */
    if (pauses_flushing)
        set_flushing(false);
    WITH_CONSTANT_VECTORS(
        step_in_strip, vectors, g, done,
        in_direction_of(g->t, (struct block){x, row_step, PARTS}, g->given.order));
    if (pauses_flushing)
        set_flushing(true);
}

void FOR_THIS_SET(gather_for_strips)(const struct factor *factors, struct plain_system *s,
                                     void *room)
{
    const struct indefinite f = indefinite_of(&factors[1]);
    struct arena arena = {room, 0};
    struct gathered_factors *g = take(&arena, 1, sizeof *g);
    g->given = f;
    g->flushes = s->flushes;
    g->divisors = take(&arena, f.order, sizeof(real));
    real *copy = take(&arena, padded_rows(f.order) * f.order, sizeof(scalar));
    const struct const_block l = TYPED(gather_whole)(&f, copy);
    forget_surveys(g->surveys);
    for (int factor = 0; factor < 2; factor++) {
        g->t[factor] =
            (struct triangle){factor == 0 ? l : transposed(both_reversed(l, f.order, f.order)),
                              f.order, DENSE, true, factors[factor].t.conjugate};
        s->factor[factor].t = &g->t[factor];
        s->factor[factor].survey = &g->surveys[factor];
    }
    /* D needs no verdict of its own. Whatever passes L is too large for D to take it near
     * underflow, and whatever D spoils fails the transpose.  */
    const struct multipliers of_d =
        FOR_THIS_SET(form_panel_numerators)(&f, (struct block){copy, 0, PARTS}, 0, g->divisors);
    const struct pivot_sizes before_d = {of_d.least / of_d.largest_divisor, 1};
    s->factor[0].by_parts = true;
    set_strip_limits(&s->factor[0], s->has_narrow_limits, before_d);
    set_strip_limits(&s->factor[1], s->has_narrow_limits, (struct pivot_sizes){1, 1});
    s->step = take_indefinite_step;
    s->context = g;
}

struct multipliers FOR_THIS_SET(form_panel_numerators)(const struct indefinite *f, struct block x,
                                                       int64_t columns, real *divisors)
{
    x.column_step = PARTS;
    return form_numerators(f, x, columns, divisors);
}

void FOR_THIS_SET(divide_panel)(int64_t rows, struct block x, int64_t columns, const real *divisors)
{
    divide_rows(rows, x, columns, divisors);
}
