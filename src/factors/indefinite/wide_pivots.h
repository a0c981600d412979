/* Symmetric indefinite factors in wide arithmetic, a term at a time. */
#ifndef BLATRS_INDEFINITE_WIDE_PIVOTS_H
#define BLATRS_INDEFINITE_WIDE_PIVOTS_H

#include "factors/indefinite/factors.h"
#include "base/wide_scalar.h"

/* wide_pivots.c: divides a numerator, or two, by a pivot of D. Unless it follows IEEE's rules, a
 * singular pivot turns a unit vector into its null vector. */
void TYPED(divide_by_wide_pivot)(const struct indefinite *f, struct pivot_rows pivot,
                                 bool follows_ieee, struct wide_complex r[2]);

/* A column, however it is kept. Its rows run in the direction of L. */
struct wide_rows {
    struct wide_complex (*load)(void *column, int64_t row);
    void (*store)(void *column, int64_t first, int64_t count, const struct wide_complex *x);
    void (*interchange)(void *column, int64_t one, int64_t other);
    void *column;
};

/* Row i, less the products of the rows from `first` up to `end` with row i of A. */
INLINE void subtract_wide_terms(struct wide_rows x, struct const_block a, bool conjugate,
                                bool skips_zeros, int64_t i, int64_t first, int64_t end)
{
    while (skips_zeros && first < end && is_zero(const_entry(a, i, first)))
        first++;
    if (first == end)
        return;
    struct wide_complex r = x.load(x.column, i);
    for (int64_t k = first; k < end && !isnan(r.re.value); k++)
        if (!skips_zeros || !is_zero(const_entry(a, i, k)))
            r = wide_difference(r, wide_product(wide_entry(const_entry(a, i, k), NULL, conjugate),
                                                x.load(x.column, k)));
    x.store(x.column, i, 1, &r);
}

INLINE void divide_by_wide_d(const struct indefinite *f, struct wide_rows x, bool follows_ieee)
{
    for (struct pivot_rows pivot = {0}; pivot.end < f->order;) {
        pivot = pivot_from(f, pivot.end);
        struct wide_complex r[2] = {x.load(x.column, pivot.first), x.load(x.column, pivot.end - 1)};
        TYPED(divide_by_wide_pivot)(f, pivot, follows_ieee, r);
        x.store(x.column, pivot.first, pivot.end - pivot.first, r);
    }
}

/* With either factor. */
INLINE void solve_by_wide_pivots(const struct triangle *t, struct wide_rows x, bool follows_ieee)
{
    const struct indefinite f = indefinite_of(t);
    if (is_first_factor(t)) {
        for (struct pivot_rows pivot = {0}; pivot.end < f.order;) {
            pivot = pivot_from(&f, pivot.end);
            x.interchange(x.column, pivot.end - 1, pivot.other);
            for (int64_t i = pivot.end; i < f.order; i++)
                subtract_wide_terms(x, f.l, f.conjugate, !follows_ieee, i, pivot.first, pivot.end);
        }
        return;
    }
    divide_by_wide_d(&f, x, follows_ieee);
    for (struct pivot_rows pivot = {f.order}; pivot.first > 0;) {
        pivot = pivot_before(&f, pivot.first);
        for (int64_t i = pivot.first; i < pivot.end; i++)
            subtract_wide_terms(x, transposed(f.l), f.conjugate, !follows_ieee, i, pivot.end,
                                f.order);
        x.interchange(x.column, pivot.end - 1, pivot.other);
    }
}

#endif
