/* The one scalar loop: substitution a term at a time. It is slow, but takes what kernels cannot:
 * input that is not finite, a column with no room for exponents, and shifts out of range. */
#ifndef BLATRS_BY_TERMS_H
#define BLATRS_BY_TERMS_H

#include "tiers/wide/wide.h"

/* A column, however it is kept. Its rows run in the direction of the triangle. */
struct scalar_column {
    /* x[i] - T[i, first:end] x[first:end] */
    struct wide_complex (*less_terms)(void *column, const struct triangle *t, int64_t i,
                                      int64_t first, int64_t end);
    void (*store)(void *column, int64_t first, int64_t count, const struct wide_complex *x);
    void (*interchange)(void *column, int64_t one, int64_t other);
    void *column;
};

/* That first function, for a column whose rows `load` gives as wide numbers. */
INLINE struct wide_complex less_wide_terms(struct wide_complex (*load)(const void *, int64_t),
                                           const void *column, const struct triangle *t, int64_t i,
                                           int64_t first, int64_t end)
{
    struct wide_complex r = load(column, i);
    for (int64_t k = first; k < end && !(isnan(r.re.value) && (PARTS == 1 || isnan(r.im.value)));
         k++)
        r = wide_difference(r, wide_product(wide_entry_of_t(t, i, k), load(column, k)));
    return r;
}

struct pivot_rule {
    bool follows_ieee; /* if not, a singular pivot turns a unit vector into a null vector */
    bool shifted;
    struct shifts shifts; /* for how pivots are raised */
    struct wide_complex shift;
};

/* It passes over the zeros of T, unless they must make NaN of an infinity. */
INLINE void subtract_terms_in_place(const struct pivot_rule *rule, struct scalar_column x,
                                    const struct triangle *t, int64_t i, int64_t first, int64_t end)
{
    for (int64_t k = first; first < end; first = ++k) {
        while (k < end && (rule->follows_ieee || !is_zero(const_entry(t->entries, i, k))))
            k++;
        if (k > first)
            x.store(x.column, i, 1,
                    (struct wide_complex[]){x.less_terms(x.column, t, i, first, k)});
    }
}

/* Solves for some rows, which split no pivot. Those before them are solved. */
void TYPED(substitute_by_terms)(const struct triangle *t, const struct pivot_rule *rule,
                                struct scalar_column x, struct rows rows);

struct scalar_column TYPED(scalar_column_of)(struct wide_column *column);
/* Of what a wide column has seen, this sets largest_x alone. */
void TYPED(note_largest_row)(struct wide_column *column, int64_t rows);

#endif
