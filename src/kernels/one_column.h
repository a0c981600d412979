/* Unguarded substitution for one right-hand side. */
#ifndef BLATRS_ONE_COLUMN_H
#define BLATRS_ONE_COLUMN_H

#include "core/pivot.h"
#include "kernels/stream_update.h"

struct column_extremes {
    real largest, total, smallest, smallest_nonzero;
};

/* Scalar substitution in up to STREAMS rows. The chain of divisions sets the pace, and the rest
 * runs in its shadow. */
INLINE void substitute_few_rows(const struct triangle *t, struct block x, const real *perturbation,
                                struct column_extremes *seen)
{
    real solved[STREAMS][PARTS];
    UNROLLED
    for (int i = 0; i < STREAMS; i++) {
        if (i >= t->order)
            break;
        real *r = solved[i];
        copy_entry(r, entry(x, i, 0));
        UNROLLED
        for (int j = 0; j < STREAMS; j++) {
            if (j >= i)
                continue;
            const real *a = const_entry(t->entries, i, j);
            UNROLLED
            for (int part = 0; part < PARTS; part++)
                r[part] = multiply_add(-a[0], solved[j][part], r[part]);
            if (PARTS == 2) {
                const real im = t->conjugate ? -a[PARTS - 1] : a[PARTS - 1];
                r[0] = multiply_add(im, solved[j][PARTS - 1], r[0]);
                r[PARTS - 1] = multiply_add(-im, solved[j][0], r[PARTS - 1]);
            }
        }
        const real r_size = size_of(r), r_sum = sum_of_parts(r);
        if (!t->unit)
            divide_entry(r, const_entry(t->entries, i, i), t->conjugate);
        for (int part = 0; part < PARTS && perturbation; part++)
            r[part] *= perturbation[i];
        copy_entry(entry(x, i, 0), r);

        seen->largest = real_max(seen->largest, size_of(r));
        seen->total += r_sum + sum_of_parts(r);
        if (seen->total > 0)
            seen->smallest = real_min(seen->smallest, real_min(size_of(r), r_size));
        if (r_size > 0)
            seen->smallest_nonzero = real_min(seen->smallest_nonzero, real_min(size_of(r), r_size));
    }
}

static void substitute_one_column(const struct substitution *s)
{
    const struct triangle *t = s->t;
    const struct block x = s->x, saved = s->saved;
    const struct extremes *extremes = &s->extremes;
    const int64_t lowest = x.row_step < 0 ? t->order - 1 : 0;
    if (saved.at)
        copy_lines(1, t->order, entry(saved, lowest, 0), 0, entry(x, lowest, 0), 0);

    /* Either way A is read along its contiguous direction. */
    const bool by_columns = has_contiguous_columns(t->entries);
    const int64_t reach = larger(t->band, STREAMS);
    struct column_extremes seen = {0, 0, REAL_MAX, REAL_MAX};
    for (int64_t first = 0; first < t->order; first += STREAMS) {
        const struct triangle few = diagonal_block(t, first, smaller(STREAMS, t->order - first));
        substitute_few_rows(&few, block_from(x, first, 0),
                            s->perturbation ? s->perturbation + first : NULL, &seen);

        const int64_t next = first + STREAMS, left = t->order - next;
        if (left <= 0 || !(seen.total <= REAL_MAX))
            break;
        const int64_t k = by_columns ? first : larger(0, next - larger(t->band, 1));
        const struct update u =
            in_memory_order((struct update){.c = block_from(x, next, 0),
                                            .a = const_block_from(t->entries, next, k),
                                            .x = as_const(block_from(x, k, 0)),
                                            .rows = smaller(left, by_columns ? reach : STREAMS),
                                            .depth = next - k,
                                            .columns = 1,
                                            .conjugate = t->conjugate});
        if (by_columns)
            subtract_columns(1, STREAMS, &u, 0);
        else
            subtract_rows(&u, 0);
    }
    for (int part = 0; part < PARTS; part++) {
        extremes->largest[part] = seen.largest;
        extremes->total[part] = seen.total;
        extremes->smallest[part] = seen.smallest;
        extremes->smallest_nonzero[part] = seen.smallest_nonzero;
    }
}

#endif
