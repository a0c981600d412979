/* The L of a band LU in wide arithmetic, a term at a time. Only a column that grows past the range
 * within L, or has a valley, comes here. */
#include "wide/wide.h"

static struct wide_complex wide_row(const struct wide_column *column, int64_t row)
{
    return wide_entry(entry(column->x, row, 0), column->exponents[row], false);
}

static void set_wide_row(const struct wide_column *column, int64_t row, struct wide_complex w)
{
    column->exponents[row] = store_wide(entry(column->x, row, 0), w);
}

static void interchange_wide_rows(const struct wide_column *column, int64_t one, int64_t other)
{
    const struct wide_complex kept = wide_row(column, one);
    set_wide_row(column, one, wide_row(column, other));
    set_wide_row(column, other, kept);
}

/* x[i] -= T(i, k) x[k] */
static void subtract_wide_term(const struct triangle *t, const struct wide_column *column,
                               int64_t i, int64_t k)
{
    const struct wide_complex a = wide_entry(const_entry(t->entries, i, k), 0, t->conjugate);
    set_wide_row(column, i,
                 wide_difference(wide_row(column, i), wide_product(a, wide_row(column, k))));
}

void TYPED(wide_solve_band_lower)(const struct triangle *t, struct wide_column *column)
{
    const bool forwards = interchanges_first(t);
    for (int64_t i = 0; i < t->order; i++) {
        for (int64_t k = larger(0, i - t->band); k < i && !forwards; k++)
            subtract_wide_term(t, column, i, k);
        interchange_wide_rows(column, i, interchanged_row(t, i));
        for (int64_t k = i + 1; k <= smaller(i + t->band, t->order - 1) && forwards; k++)
            subtract_wide_term(t, column, k, i);
    }
    for (int64_t i = 0; i < t->order; i++)
        column->seen.largest_x =
            larger(column->seen.largest_x, (int64_t)column->exponents[i] +
                                               magnitude((double)size_of(entry(column->x, i, 0))));
}
