/* Unguarded substitution for one right-hand side. */
#ifndef BLATRS_ONE_COLUMN_H
#define BLATRS_ONE_COLUMN_H

#include "core/pivot.h"
#include "kernels/stream_update.h"

struct column_extremes {
    real largest, total, smallest, smallest_nonzero;
};

/* r -= a x */
INLINE void subtract_product(real *r, const real *a, const real *x, bool conjugate)
{
    UNROLLED
    for (int part = 0; part < PARTS; part++)
        r[part] = multiply_add(-a[0], x[part], r[part]);
    if (PARTS == 2) {
        const real im = conjugate ? -a[PARTS - 1] : a[PARTS - 1];
        r[0] = multiply_add(im, x[PARTS - 1], r[0]);
        r[PARTS - 1] = multiply_add(-im, x[0], r[PARTS - 1]);
    }
}

/* Turns the numerator of row i into its quotient. Unless it `records`, it keeps only the total and
 * the smallest entry, in which leading zeros then count. */
INLINE void divide_row(const bool records, const struct triangle *t, int64_t i, real *x,
                       const real *perturbation, struct column_extremes *seen)
{
    real r[PARTS];
    copy_entry(r, x);
    if (!t->unit) {
        const real divisor = turn_numerator(r, const_entry(t->entries, i, i), t->conjugate);
        for (int part = 0; part < PARTS; part++)
            x[part] = r[part] / divisor;
    }
    for (int part = 0; part < PARTS && perturbation; part++)
        x[part] *= perturbation[i];
    seen->total += records ? sum_of_parts(r) + sum_of_parts(x) : sum_of_parts(x);
    if (!records) {
        seen->smallest = real_min(seen->smallest, real_min(size_of(x), size_of(r)));
        return;
    }
    seen->largest = real_max(seen->largest, size_of(x));
    for (int part = 0; part < PARTS; part++) {
        const real size = real_min(real_abs(x[part]), real_abs(r[part]));
        if (seen->total > 0)
            seen->smallest = real_min(seen->smallest, size);
        if (r[part] != 0)
            seen->smallest_nonzero = real_min(seen->smallest_nonzero, size);
    }
}

/* Scalar substitution in up to STREAMS rows from `first`. The chain of divisions sets the pace, and
 * the rest runs in its shadow. */
INLINE void substitute_few_rows(const bool records, const struct triangle *t, int64_t first,
                                int64_t rows, struct block x, const real *perturbation,
                                struct column_extremes *seen)
{
    const struct const_block a = const_block_from(t->entries, first, first);
    real solved[STREAMS][PARTS];
    UNROLLED
    for (int i = 0; i < STREAMS; i++) {
        if (i >= rows)
            break;
        copy_entry(solved[i], entry(x, first + i, 0));
        UNROLLED
        for (int j = 0; j < STREAMS; j++)
            if (j < i)
                subtract_product(solved[i], const_entry(a, i, j), solved[j], t->conjugate);
        divide_row(records, t, first + i, solved[i], perturbation, seen);
        copy_entry(entry(x, first + i, 0), solved[i]);
    }
}

/* x = inv(T) x, for a dense T or one whose zeros beyond the band are there. Either way it is read
 * along its contiguous direction. The first block is the short one. */
INLINE void substitute_blocks(const bool records, const struct triangle *t, struct block x,
                              const real *perturbation, struct column_extremes *seen)
{
    const bool by_columns = has_contiguous_columns(t->entries);
    const int64_t reach = larger(t->band, STREAMS);
    int64_t next = (int64_t)((uint64_t)(t->order - 1) % STREAMS + 1);
    for (int64_t first = 0;; first = next, next += STREAMS) {
        substitute_few_rows(records, t, first, next - first, x, perturbation, seen);
        if (next == t->order || !(seen->total <= REAL_MAX))
            break;
        const int64_t k = by_columns ? first : larger(0, next - larger(t->band, 1));
        const struct update u = in_memory_order(
            (struct update){.c = block_from(x, next, 0),
                            .a = const_block_from(t->entries, next, k),
                            .x = as_const(block_from(x, k, 0)),
                            .rows = by_columns ? smaller(t->order - next, reach) : STREAMS,
                            .depth = next - k,
                            .columns = 1,
                            .conjugate = t->conjugate});
        if (by_columns)
            subtract_all_columns(1, records, u);
        else
            subtract_rows(records, &u, 0);
    }
}

static void substitute_one_column(const struct substitution *s)
{
    const struct triangle t = *s->t;
    const int64_t lowest = s->x.row_step < 0 ? t.order - 1 : 0;
    struct column_extremes seen = {0, 0, REAL_MAX, REAL_MAX};
    copy_lines(1, t.order, entry(s->saved, lowest, 0), 0, entry(s->x, lowest, 0), 0);
    substitute_blocks(true, &t, s->x, s->perturbation, &seen);
    for (int part = 0; part < PARTS; part++) {
        s->extremes.largest[part] = seen.largest;
        s->extremes.total[part] = seen.total;
        s->extremes.smallest[part] = seen.smallest;
        s->extremes.smallest_nonzero[part] = seen.smallest_nonzero;
    }
}

#endif
