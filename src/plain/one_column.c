/* The only column of a call. Vectors then run along T, and the CPU's flag speaks of that column. */
#include "host/float_state.h"
#include "plain/check.h"

bool TYPED(solve_one_column)(struct plain_system *s, struct block b)
{
    const struct kernels *kernels = chosen_kernels();
    const int64_t order = s->factor[0].t->order;
    _Alignas(CACHE_LINE) real rows[LONGEST_PLAIN_COLUMN * PARTS];
    const struct block x = {rows, PARTS, PARTS};
    b = b.row_step < 0 ? rows_reversed(b, order) : b;
    for (int64_t i = 0; i < order; i++)
        copy_entry(entry(x, i, 0), entry(b, i, 0));
    interchange_rows(s->interchanges, false, x, order, 1);
    clear_underflow();

    for (struct plain_factor *f = s->factor; f < s->factor + s->factors; f++) {
        real largest[PARTS], total[PARTS], smallest[PARTS], smallest_nonzero[PARTS];
        kernels->one_column.substitute(&(struct substitution){
            f->t, 1, f->t->entries.row_step < 0 ? rows_reversed(x, order) : x,
            .extremes = {largest, total, smallest, smallest_nonzero}});
        if (!(total[0] <= REAL_MAX && largest[0] <= power_of_two(OMEGA_EXPONENT)))
            return false;
        if (smallest[0] >= power_of_two(SAFE_FROM_FLUSHING) || !has_underflowed())
            continue;
        measure_pivots(f);
        if (s->goal != DIRECTION || !is_moderate_direction(f, largest[0]))
            return false;
    }
    interchange_rows(s->interchanges, true, x, order, 1);
    for (int64_t i = 0; i < order; i++)
        for (int part = 0; part < PARTS; part++)
            entry(b, i, 0)[part] = entry(x, i, 0)[part] + 0;
    return true;
}
