/* A dense triangle, which each tier takes as it is. */
#include "factors/kinds.h"

/* A complex pivot at an end of the range makes NaN even of the zeros that some strips skip. So no
 * column may pass with one. */
static bool prepare_dense_strips(const struct factor *factors, struct plain_system *s, bool packs,
                                 struct arena *arena)
{
    for (int factor = 0; factor < s->factors && packs; factor++)
        if (has_contiguous_columns(factors[factor].t.entries))
            s->factor[factor].packed = take(arena, packed_reals(factors->t.order), sizeof(real));
    for (struct plain_factor *f = s->factor; f < s->factor + s->factors && arena->memory; f++) {
        const struct triangle *t = f->t;
        const struct pivot_sizes pivots = measure_pivots(t);
        if (pivots.least < (PARTS == 2 ? LEAST_PIVOT : REAL_MIN) || pivots.largest > REAL_MAX / 2)
            return false;
        set_strip_limits(f, s->has_narrow_limits, pivots);
        for (int64_t i = 0; i < t->order && !t->unit && PARTS == 2; i++)
            f->pivots[i] = pivot_of(const_entry(t->entries, i, i), t->conjugate);
    }
    return true;
}

const struct factor_methods TYPED(dense_methods) = {.prepare_strips = prepare_dense_strips};
