/* Wide substitution a term at a time. It is slow, but takes what the kernels cannot: the L of a
 * band LU, and input that is not finite or has a zero pivot. */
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

void TYPED(wide_solve_by_terms)(const struct triangle *t, struct wide_column *column)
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
    column->seen.largest_x = MAGNITUDE_OF_ZERO;
    for (int64_t i = 0; i < t->order; i++) {
        const struct wide_complex x = wide_row(column, i);
        column->seen.largest_x =
            larger(column->seen.largest_x, larger(wide_magnitude(x.re), wide_magnitude(x.im)));
    }
}
