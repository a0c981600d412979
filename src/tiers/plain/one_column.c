/* The only column of a call. Vectors then run along T, and the CPU's underflow flag speaks of that
 * column. Compiled for each instruction set. */
#include "kernels/one_column.h"
#include "host/float_state.h"
#include "tiers/plain/check.h"

INLINE void move_column(struct block to, struct block from, int64_t rows)
{
    if (to.row_step == PARTS && from.row_step == PARTS && rows >= VECTOR_ENTRIES) {
        for (int64_t i = 0; i < rows; i += VECTOR_ENTRIES) {
            const int64_t at = smaller(i, rows - VECTOR_ENTRIES) * PARTS;
            vec_store(to.at + at, load_without_negative_zeros(from.at + at, LANES));
        }
        return;
    }
    for (int64_t i = 0; i < rows; i++)
        for (int part = 0; part < PARTS; part++)
            entry(to, i, 0)[part] = entry(from, i, 0)[part] + 0;
}

/* For a column in which something has underflowed. Its input had `zeros` leading zeros. */
static NOINLINE bool stands_underflow(struct plain_factor *f, enum goal goal, struct block x,
                                      int64_t zeros)
{
    const int64_t rows = f->t->order - zeros;
    real largest[PARTS], smallest[PARTS], unused[PARTS];
    if (rows == 0)
        return true;
    chosen_kernels()->one_column.measure(rows, 1, as_const(block_from(x, zeros, 0)),
                                         &(struct extremes){largest, unused, smallest, unused});
    measure_pivots(f);
    return goal == DIRECTION ? is_moderate_direction(f, largest[0])
                             : smallest[0] * f->least_pivot >= power_of_two(SAFE_FROM_FLUSHING);
}

bool FOR_THIS_SET(solve_one_column)(struct plain_system *s, const struct block *given)
{
    const int64_t order = s->factor[0].t->order;
    ASSUME(order >= 1);
    real *rows = ON_STACK((size_t)(order * PARTS + LANES) * sizeof(real));
    const struct block b = given->row_step < 0 ? rows_reversed(*given, order) : *given;
    /* As far from a vector's boundary as the columns of T. */
    const struct const_block a = s->factor[0].t->entries;
    const real *top = a.row_step < 0 ? const_entry(a, order - 1, 0) : a.at;
    const struct block forwards = {
        rows + (has_contiguous_columns(a) ? LANES - reals_to_boundary(top) : 0), PARTS, PARTS};
    move_column(forwards, b, order);
    interchange_rows(s->interchanges, false, forwards, order, 1);

    for (struct plain_factor *f = s->factor; f < s->factor + s->factors; f++) {
        const struct block x =
            f->t->entries.row_step < 0 ? rows_reversed(forwards, order) : forwards;
        int64_t zeros = 0;
        while (zeros < order && sum_of_parts(entry(x, zeros, 0)) == 0)
            zeros++;
        struct triangle t = *f->t;
        t.band = DENSE;
        struct column_extremes seen = {0, 0, REAL_MAX, 0};
        substitute_blocks(false, false, &t, x, NULL, &seen);
        if (!(seen.total <= power_of_two(OMEGA_EXPONENT)))
            return false;
        if (((PARTS == 2 && f->by_parts) || seen.smallest < power_of_two(SAFE_FROM_FLUSHING)) &&
            has_underflowed() && !stands_underflow(f, s->goal, x, zeros))
            return false;
    }
    interchange_rows(s->interchanges, true, forwards, order, 1);
    move_column(b, forwards, order);
    return true;
}
