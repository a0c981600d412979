/* Symmetric indefinite factors for the strips. With all its interchanges made in a copy, L is a
 * true triangle, and the strips take it and its transpose as they take any two factors. */
#ifndef BLATRS_PLAIN_GATHERED_H
#define BLATRS_PLAIN_GATHERED_H

#include "factors/indefinite/block.h"
#include "factors/indefinite/diagonal.h"
#include "tiers/plain/check.h"

/* For a system that has its workspace, in place of prepare_plain. */
INLINE void prepare_gathered(struct plain_system *s)
{
    struct gathered_factors *g = &s->gathered;
    const struct indefinite f = indefinite_of(&g->given[1]);
    const struct const_block l = TYPED(gather_whole)(&f, g->room);
    for (int factor = 0; factor < 2; factor++) {
        g->t[factor] =
            (struct triangle){factor == 0 ? l : transposed(both_reversed(l, f.order, f.order)),
                              f.order, DENSE, true, g->given[factor].conjugate};
        atomic_init(&g->surveys[factor].claimed, false);
        atomic_init(&g->surveys[factor].ready, false);
        s->factor[factor].t = &g->t[factor];
        s->factor[factor].survey = &g->surveys[factor];
    }
    /* D needs no check of its own. Whatever passes L is too large for D to take it near underflow,
     * and whatever D spoils fails the transpose. A direction is held to that as well. */
    const struct multipliers of_d =
        chosen_form_panel_numerators()(&f, (struct block){g->room, 0, PARTS}, 0, g->divisors);
    s->factor[0].least_pivot = of_d.least / of_d.largest_divisor;
    s->factor[0].by_parts = true;
    s->factor[0].largest_pivot = s->factor[1].least_pivot = s->factor[1].largest_pivot = 1;
    set_limits(&s->factor[0]);
    set_limits(&s->factor[1]);
    s->goal = SOLUTION;
}

/* The rows of x run forwards in memory. The interchanges come before L, and are undone last. */
INLINE void interchange_gathered(const struct gathered_factors *g, bool last, struct block x,
                                 int64_t columns)
{
    const struct indefinite f = indefinite_of(g->given);
    x = f.l.row_step < 0 ? rows_reversed(x, f.order) : x;
    for (int64_t edge = last ? f.order : 0; edge != (last ? 0 : f.order);) {
        const struct pivot_rows pivot = last ? pivot_before(&f, edge) : pivot_from(&f, edge);
        swap_reals(entry(x, pivot.end - 1, 0), entry(x, pivot.other, 0), columns * PARTS);
        edge = last ? pivot.first : pivot.end;
    }
}

/* The rows of x run the way of L. */
INLINE void divide_by_gathered_d(const struct gathered_factors *g, struct block x, int64_t columns)
{
    const struct indefinite f = indefinite_of(&g->given[1]);
    (void)form_numerators(&f, x, columns, g->divisors);
    divide_rows(f.order, x, columns, g->divisors);
}

#endif
