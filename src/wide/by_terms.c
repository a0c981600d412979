/* Wide substitution a term at a time. It is slow, but takes what the kernels cannot: an L with
 * interchanges, and input that is not finite or has a zero pivot. */
#include "indefinite/wide_pivots.h"
#include "wide/wide.h"

static void interchange_wide_rows(const struct wide_column *column, int64_t one, int64_t other)
{
    const struct wide_complex kept = wide_row(column, one);
    set_wide_row(column, one, wide_row(column, other));
    set_wide_row(column, other, kept);
}

static struct wide_complex wide_term(const struct triangle *t, const struct wide_column *column,
                                     int64_t i, int64_t k)
{
    return wide_product(wide_entry_of_t(t, i, k), wide_row(column, k));
}

/* Row i of L is row origin + step i of the column. */
struct directed_column {
    const struct wide_column *column;
    int64_t origin, step;
};

static inline struct wide_complex load_directed(void *context, int64_t row)
{
    const struct directed_column *d = context;
    return wide_row(d->column, d->origin + d->step * row);
}

static inline void store_directed(void *context, int64_t first, int64_t count,
                                  const struct wide_complex *x)
{
    const struct directed_column *d = context;
    for (int64_t i = 0; i < count; i++)
        set_wide_row(d->column, d->origin + d->step * (first + i), x[i]);
}

static inline void interchange_directed(void *context, int64_t one, int64_t other)
{
    const struct directed_column *d = context;
    interchange_wide_rows(d->column, d->origin + d->step * one, d->origin + d->step * other);
}

static void substitute_by_terms(const struct triangle *t, const struct wide_column *column)
{
    const bool eliminates = interchanges_first(t);
    for (int64_t i = 0; i < t->order; i++) {
        struct wide_complex r = wide_row(column, i);
        for (int64_t k = larger(0, i - t->band); k < i && !eliminates; k++)
            r = wide_difference(r, wide_term(t, column, i, k));
        set_wide_row(column, i, t->unit ? r : wide_quotient(r, wide_entry_of_t(t, i, i)));
        if (t->interchanges.at)
            interchange_wide_rows(column, i, interchanged_row(t, i));
        for (int64_t k = i + 1; k <= smaller(i + t->band, t->order - 1) && eliminates; k++)
            set_wide_row(column, k,
                         wide_difference(wide_row(column, k), wide_term(t, column, k, i)));
    }
}

void TYPED(wide_solve_by_terms)(const struct triangle *t, struct wide_column *column,
                                bool follows_ieee)
{
    if (t->symmetry) {
        struct directed_column d = {column, is_first_factor(t) ? 0 : t->order - 1,
                                    is_first_factor(t) ? 1 : -1};
        solve_by_wide_pivots(
            t, (struct wide_rows){load_directed, store_directed, interchange_directed, &d},
            follows_ieee);
    } else {
        substitute_by_terms(t, column);
    }
    column->seen.largest_x = MAGNITUDE_OF_ZERO;
    for (int64_t i = 0; i < t->order; i++) {
        const struct wide_complex x = wide_row(column, i);
        column->seen.largest_x =
            larger(column->seen.largest_x, larger(wide_magnitude(x.re), wide_magnitude(x.im)));
    }
}
