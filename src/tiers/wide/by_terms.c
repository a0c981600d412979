/* Wide substitution a term at a time. It is slow, but takes what the kernels cannot: the L of a
 * band LU, and input that is not finite or has a zero pivot. */
#include "tiers/wide/wide.h"

static struct wide_complex wide_term(const struct triangle *t, const struct wide_column *column,
                                     int64_t i, int64_t k)
{
    return wide_product(wide_entry_of_t(t, i, k), wide_row(column, k));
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

void TYPED(wide_solve_by_terms)(const struct triangle *t, struct wide_column *column)
{
    if (t->symmetry)
        TYPED(wide_solve_by_pivots)(t, column, true);
    else
        substitute_by_terms(t, column);
    note_largest_row(column, t->order);
}
