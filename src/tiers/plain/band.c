/* Bands in the plain tier. A solution that decays is the careful tier's, so one passes only if
 * every row is large. A complex one may have parts that are zero, as long as none can have become
 * so. */
#include "host/float_state.h"
#include "tiers/plain/check.h"

enum { BAND_ROWS_BETWEEN_CHECKS = 1024 };

/* Returns whether any column is still `solved`. */
static bool solve_with_band(const struct plain_band *s, const struct triangle *t, struct block x,
                            int64_t columns, int64_t *solved)
{
    const struct extremes *e = s->extremes;
    const int64_t padded = round_up(columns, s->kernels->column_unit);
    /* Interchanges can move a row into those that have been checked. */
    const int64_t rows = t->interchanges.at ? t->order : BAND_ROWS_BETWEEN_CHECKS;
    bool any = true;
    for (int64_t first = 0, end; first < t->order && any; first = end) {
        end = smaller(t->order, first + rows);
        s->kernels->solve_band(&(struct band_solve){t, padded, x, first, end});
        s->kernels->measure(end - first, padded, as_const(block_from(x, first, 0)), e);
        const struct triangle block = diagonal_block(t, first, end - first);
        struct plain_factor part = {&block};
        measure_pivots(&part);
        any = false;
        for (int64_t c = 0; c < columns; c++) {
            const real least = (PARTS == 1 ? e->smallest : e->smallest_nonzero)[c * PARTS];
            solved[c] &= e->total[c * PARTS] <= power_of_two(OMEGA_EXPONENT) &&
                         least * part.least_pivot >= power_of_two(SAFE_FROM_FLUSHING);
            s->smallest[c] = real_min(s->smallest[c], e->smallest[c * PARTS]);
            s->smallest_nonzero[c] = real_min(s->smallest_nonzero[c], least);
            any |= solved[c] != 0;
        }
    }
    return any;
}

static bool has_exact_zeros(const struct plain_system *system, struct block b, real nonzero)
{
    real of_b[PARTS], unused[PARTS];
    chosen_kernels()->one_column.measure(system->factor[0].t->order, 1, as_const(b),
                                         &(struct extremes){unused, unused, unused, of_b});
    for (const struct plain_factor *f = system->factor; f < system->factor + system->factors; f++)
        if (!cannot_have_underflowed(f, real_min(nonzero, of_b[0])))
            return false;
    return true;
}

void TYPED(solve_band_plainly)(struct plain_system *system, const struct plain_band *s,
                               struct block b, int64_t columns, int64_t *solved)
{
    const struct kernels *kernels = chosen_kernels();
    const int64_t order = system->factor[0].t->order;
    bool any = false;
    for (int64_t c = 0; c < columns; c++) {
        s->smallest[c] = s->smallest_nonzero[c] = REAL_MAX;
        /* One that starts or ends with a zero is likely to decay. */
        solved[c] = size_of(entry(b, 0, c)) != 0 && size_of(entry(b, order - 1, c)) != 0;
        any |= solved[c] != 0;
    }
    if (!any)
        return;
    const struct block x = s->rows.row_step < 0 ? rows_reversed(s->rows, order) : s->rows;
    b = b.row_step < 0 ? rows_reversed(b, order) : b;
    if (columns % s->kernels->column_unit != 0)
        memset(x.at, 0, (size_t)(order * x.row_step) * sizeof(real));
    kernels->copy(order, columns, x, as_const(b));
    set_flushing(true);
    for (struct plain_factor *f = system->factor; f < system->factor + system->factors && any; f++)
        any = solve_with_band(s, f->t, f->t->entries.row_step < 0 ? rows_reversed(x, order) : x,
                              columns, solved);
    set_flushing(false);
    for (int64_t c = 0; c < columns && PARTS == 2; c++)
        if (solved[c] && s->smallest[c] == 0)
            solved[c] = has_exact_zeros(system, block_from(b, 0, c), s->smallest_nonzero[c]);
    for (int64_t first = 0, end = 0; first < columns; first = ++end) {
        while (end < columns && solved[end])
            end++;
        if (end > first)
            kernels->copy(order, end - first, block_from(b, 0, first),
                          as_const(block_from(x, 0, first)));
    }
}
