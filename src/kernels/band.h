/* Unguarded substitution with a band where it lies, and with the L of a band LU. X is solved in
 * place, from row `first` up to `end`. */
#ifndef BLATRS_KERNELS_BAND_H
#define BLATRS_KERNELS_BAND_H

#include "kernels/one_column.h"
#include "kernels/quotient.h"
#include "kernels/register_block.h"

/* A lone column takes a narrower band than this a term at a time. */
enum { NARROW_BAND = LEAST_CHAINED_BAND + 1 };

/* sum -= a x, for a row of a strip. */
INLINE void subtract_row(const int vectors, vec sum[STRIP_VECTORS], const real *a, const vec *x,
                         vec signs)
{
    UNROLLED
    for (int v = 0; v < vectors; v++) {
        sum[v] = vec_multiply_subtract(vec_splat(a[0]), x[v], sum[v]);
        if (PARTS == 2)
            sum[v] =
                vec_multiply_subtract(vec_splat(a[PARTS - 1]), vec_rotate(x[v], signs), sum[v]);
    }
}

INLINE void load_row(const int vectors, vec to[STRIP_VECTORS], const real *row)
{
    UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++)
        to[v] = vec_load(row + v * LANES);
}

INLINE void store_row(const int vectors, real *row, const vec from[STRIP_VECTORS])
{
    UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++)
        vec_store(row + v * LANES, from[v]);
}

/* Row i takes its terms from the rows above. Two chains of sums hide each other's latency. */
INLINE void solve_band_row(const int vectors, const struct triangle *t, struct block x, int64_t i)
{
    const vec signs = rotation_signs(t->conjugate);
    vec sum[STRIP_VECTORS], other[STRIP_VECTORS], above[STRIP_VECTORS];
    int64_t k = larger(0, i - t->band);
    load_row(vectors, sum, entry(x, i, 0));
    if (i - k > 4) {
        for (int v = 0; v < vectors; v++)
            other[v] = vec_splat(0);
        for (; k + 2 < i; k += 2) {
            load_row(vectors, above, entry(x, k, 0));
            subtract_row(vectors, sum, const_entry(t->entries, i, k), above, signs);
            load_row(vectors, above, entry(x, k + 1, 0));
            subtract_row(vectors, other, const_entry(t->entries, i, k + 1), above, signs);
        }
        UNROLLED
        for (int v = 0; v < vectors; v++)
            sum[v] = vec_add(sum[v], other[v]);
    }
    for (; k < i; k++) {
        load_row(vectors, above, entry(x, k, 0));
        subtract_row(vectors, sum, const_entry(t->entries, i, k), above, signs);
    }
    if (!t->unit) {
        const struct vector_pivot pivot =
            in_all_lanes(pivot_of(const_entry(t->entries, i, i), t->conjugate));
        UNROLLED
        for (int v = 0; v < vectors; v++)
            sum[v] = divide_by(PARTS == 2, sum[v], pivot);
    }
    store_row(vectors, entry(x, i, 0), sum);
}

/* Row j is interchanged with another, and then gives its terms to the rows below. */
INLINE void eliminate_band_column(const int vectors, const struct triangle *t, struct block x,
                                  int64_t j, int64_t other)
{
    vec solved[STRIP_VECTORS], below[STRIP_VECTORS], pivot_row[STRIP_VECTORS];
    load_row(vectors, pivot_row, entry(x, j, 0));
    load_row(vectors, solved, entry(x, other, 0));
    store_row(vectors, entry(x, other, 0), pivot_row);
    store_row(vectors, entry(x, j, 0), solved);
    for (int64_t i = j + 1; i <= smaller(j + t->band, t->order - 1); i++) {
        load_row(vectors, below, entry(x, i, 0));
        subtract_row(vectors, below, const_entry(t->entries, i, j), solved, rotation_signs(false));
        store_row(vectors, entry(x, i, 0), below);
    }
}

INLINE void solve_band_strip(const int vectors, const struct triangle *t, struct integers pivots,
                             struct block x, int64_t first, int64_t end)
{
    for (int64_t i = first; i < end; i++) {
        if (pivots.at && interchanges_first(t)) {
            eliminate_band_column(vectors, t, x, i, interchanged_row(t, pivots, i));
            continue;
        }
        solve_band_row(vectors, t, x, i);
        if (pivots.at)
            swap_reals(entry(x, i, 0), entry(x, interchanged_row(t, pivots, i), 0),
                       (int64_t)vectors * LANES);
    }
}

static void solve_band_strips(const struct band_solve *s)
{
    const struct triangle t = *s->t;
    for (int64_t column = 0, vectors; column < s->columns; column += vectors * VECTOR_ENTRIES) {
        vectors = strip_vectors(s->columns - column);
        WITH_CONSTANT_VECTORS(solve_band_strip, vectors, &t, s->pivots, block_from(s->x, 0, column),
                              s->first, s->end);
    }
}

/* x[i] -= T[i, first:end] x[first:end], a term at a time. */
INLINE void subtract_terms_of_row(const struct triangle *t, struct block x, int64_t i,
                                  int64_t first, int64_t end)
{
    real r[PARTS];
    copy_entry(r, entry(x, i, 0));
    for (int64_t k = first; k < end; k++)
        subtract_product(r, const_entry(t->entries, i, k), entry(x, k, 0), t->conjugate);
    copy_entry(entry(x, i, 0), r);
}

/* The latest quotient stays in a register, as the next division waits for it. */
INLINE void solve_narrow_band(const struct triangle *t, struct block x, int64_t first, int64_t end)
{
    struct column_extremes unused = {0, 0, 0, 0};
    real last[PARTS];
    copy_entry(last, entry(x, larger(0, first - 1), 0));
    for (int64_t i = first; i < end; i++) {
        real r[PARTS];
        copy_entry(r, entry(x, i, 0));
        for (int64_t k = larger(0, i - t->band); k < i - 1; k++)
            subtract_product(r, const_entry(t->entries, i, k), entry(x, k, 0), t->conjugate);
        if (i > 0 && t->band > 0)
            subtract_product(r, const_entry(t->entries, i, i - 1), last, t->conjugate);
        divide_row(false, t, i, r, NULL, &unused);
        copy_entry(entry(x, i, 0), r);
        copy_entry(last, r);
    }
}

/* The rows from `first` take the terms of those before, and are then a triangle of their own. */
INLINE void solve_broad_band(const struct triangle *t, struct block x, int64_t first, int64_t end)
{
    const bool by_columns = has_contiguous_columns(t->entries);
    const int64_t earliest = larger(0, first - t->band), reach = smaller(end, first + t->band);
    for (int64_t line = by_columns ? earliest : first;
         line < (by_columns ? first : reach) && first > 0; line++) {
        const int64_t row = by_columns ? first : line,
                      k = by_columns ? line : larger(0, line - t->band);
        const struct update u = in_memory_order(
            (struct update){block_from(x, row, 0), const_block_from(t->entries, row, k),
                            as_const(block_from(x, k, 0)),
                            by_columns ? smaller(end, line + t->band + 1) - first : 1,
                            by_columns ? 1 : first - k, 1, t->conjugate});
        if (by_columns)
            subtract_columns(1, 1, &u, 0);
        else
            subtract_dot_product(u.c.at, u.a.at, u.x.at, u.depth, u.conjugate);
    }
    const struct triangle rest = diagonal_block(t, first, end - first);
    substitute_blocks(false, true, &rest, block_from(x, first, 0), NULL,
                      &(struct column_extremes){0});
}

/* The multipliers of a column lie side by side. */
INLINE void solve_band_lower(const struct triangle *t, struct integers pivots, struct block x,
                             int64_t first, int64_t end, const real *perturbation)
{
    const bool forwards = interchanges_first(t);
    for (int64_t i = first; i < end; i++) {
        const int64_t count = smaller(t->band, forwards ? t->order - 1 - i : i);
        const int64_t other = interchanged_row(t, pivots, i);
        if (forwards)
            swap_entries(entry(x, i, 0), entry(x, other, 0));
        else if (count < NARROW_BAND)
            subtract_terms_of_row(t, x, i, i - count, i);
        else
            subtract_dot_product(entry(x, i, 0), const_entry(t->entries, i, i - 1),
                                 entry(x, i - 1, 0), count, t->conjugate);
        for (int part = 0; part < PARTS && perturbation; part++)
            entry(x, i, 0)[part] *= perturbation[i - first];
        real solved[PARTS];
        copy_entry(solved, entry(x, i, 0));
        if (!forwards)
            swap_entries(entry(x, i, 0), entry(x, other, 0));
        else if (count < NARROW_BAND)
            for (int64_t k = i + 1; k <= i + count; k++)
                subtract_product(entry(x, k, 0), const_entry(t->entries, k, i), solved, false);
        else
            subtract_all_columns(1, (struct update){block_from(x, i + 1, 0),
                                                    const_block_from(t->entries, i + 1, i),
                                                    {solved, PARTS, PARTS},
                                                    count,
                                                    1,
                                                    1});
    }
}

static void solve_band_column(const struct band_solve *s)
{
    const struct triangle t = *s->t;
    if (s->pivots.at)
        solve_band_lower(&t, s->pivots, s->x, s->first, s->end, s->perturbation);
    else if (t.band < NARROW_BAND)
        solve_narrow_band(&t, s->x, s->first, s->end);
    else
        solve_broad_band(&t, s->x, s->first, s->end);
}

#endif
