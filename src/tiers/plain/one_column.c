/* The only column of a call. Vectors then run along T, and the CPU's underflow flag speaks of that
 * column. Compiled for each instruction set. */
#include "kernels/one_column.h"
#include "tiers/plain/plain.h"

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

/* A second look, which leaves out the `zeros` that the input started with. */
static NOINLINE bool stands_when_measured(const struct triangle *t, struct block x, int64_t zeros)
{
    const struct limits limits = allow_for_pivots(widest_limits(NO_WITNESS), measure_pivots(t));
    return zeros == t->order ||
           answer_stands(&limits, measure_column(block_from(x, zeros, 0), t->order - zeros));
}

bool FOR_THIS_SET(solve_one_column)(struct plain_system *s, const struct block *given)
{
    const int64_t order = s->factor[0].t->order;
    ASSUME(order >= 1);
    real *rows = ON_STACK((size_t)(order * PARTS + LANES) * sizeof(real));
    const struct block b = rows_ascending(*given, order);
    /* The copy is aligned as T's columns are, so that the loads of both can be. */
    const struct const_block a = s->factor[0].t->entries;
    const real *top = a.row_step < 0 ? const_entry(a, order - 1, 0) : a.at;
    const struct block forwards = {
        rows + (has_contiguous_columns(a) ? LANES - reals_to_boundary(top) : 0), PARTS, PARTS};
    move_column(forwards, b, order);
    interchange_rows(s->interchanges, false, forwards, order, 1);

    for (struct plain_factor *f = s->factor; f < s->factor + s->factors; f++) {
        const struct block x = in_direction_of(f->t, forwards, order);
        int64_t zeros = 0;
        while (zeros < order && sum_of_parts(entry(x, zeros, 0)) == 0)
            zeros++;
        struct triangle t = *f->t;
        t.band = DENSE;
        struct column_extremes seen = {0, 0, REAL_MAX, 0};
        substitute_blocks(false, false, &t, x, NULL, &seen);
        const struct limits limits = widest_limits(UNDERFLOW_FLAG);
        const struct answer_sizes sizes = {seen.total,
                                           PARTS == 2 && f->by_parts ? 0 : seen.smallest};
        if (!answer_stands(&limits, sizes) &&
            !(fits_limits(&limits, sizes.largest) && stands_when_measured(f->t, x, zeros)))
            return false;
    }
    interchange_rows(s->interchanges, true, forwards, order, 1);
    move_column(b, forwards, order);
    return true;
}
