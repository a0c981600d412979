#include "tiers/wide/by_terms.h"

void TYPED(substitute_by_terms)(const struct triangle *t, const struct pivot_rule *rule,
                                struct scalar_column x, struct rows rows)
{
    for (int64_t i = rows.first, count; i < rows.end; i += count) {
        struct wide_complex r[2];
        count = 1 + starts_pivot_2x2(t, i);
        for (int64_t k = 0; k < count; k++)
            r[k] = x.less_terms(x.column, t, i + k, larger(0, i - t->band), i);
        if (rule->shifted) {
            const struct wide_system system = {t, 0, rule->shifts};
            TYPED(divide_by_shifted_pivot)(&system, i, count, rule->shift, r);
        } else if (!t->unit && (rule->follows_ieee || !is_zero(const_entry(t->entries, i, i)))) {
            r[0] = wide_quotient(r[0], wide_entry_of_t(t, i, i));
        }
        x.store(x.column, i, count, r);
    }
}

static struct wide_complex wide_row_less_terms(void *column, const struct triangle *t, int64_t i,
                                               int64_t first, int64_t end)
{
    return less_wide_terms(wide_row, column, t, i, first, end);
}

static void store_wide_rows(void *column, int64_t first, int64_t count,
                            const struct wide_complex *x)
{
    for (int64_t i = 0; i < count; i++)
        set_wide_row(column, first + i, x[i]);
}

static void interchange_wide_rows(void *column, int64_t one, int64_t other)
{
    const struct wide_complex kept = wide_row(column, one);
    set_wide_row(column, one, wide_row(column, other));
    set_wide_row(column, other, kept);
}

struct scalar_column TYPED(scalar_column_of)(struct wide_column *column)
{
    return (struct scalar_column){wide_row_less_terms, store_wide_rows, interchange_wide_rows,
                                  column};
}

void TYPED(note_largest_row)(struct wide_column *column, int64_t rows)
{
    column->seen.largest_x = MAGNITUDE_OF_ZERO;
    for (int64_t i = 0; i < rows; i++)
        column->seen.largest_x =
            larger(column->seen.largest_x, magnitude_of_entry(wide_row(column, i)));
}
