/* Substitution with no care at all, for the rows that a flaw reaches. */
#include "drivers/values/nonfinite.h"
#include "factors/kinds.h"

enum { ROWS_BEFORE_RECALL = 8 };

/* A column of B, in plain arithmetic. Its terms are taken from column `from` of T on. */
struct flawed_column {
    struct block x;
    int64_t from;
};

static struct wide_complex less_plain_terms(void *column, const struct triangle *t, int64_t i,
                                            int64_t first, int64_t end)
{
    const struct flawed_column c = *(const struct flawed_column *)column;
    real r[PARTS];
    copy_entry(r, entry(c.x, i, 0));
    for (int64_t k = larger(first, c.from); k < end; k++)
        subtract_entry_product(r, const_entry(t->entries, i, k), t->conjugate, entry(c.x, k, 0));
    return wide_entry(r, NULL, false);
}

static void store_plain_row(void *column, int64_t row, int64_t count, const struct wide_complex *x)
{
    (void)count; /* a problem with flaws has no pivots of order 2 */
    store_narrowed(entry(((struct flawed_column *)column)->x, row, 0), *x, 0);
}

static void interchange_plain_rows(void *column, int64_t one, int64_t other)
{
    const struct block x = ((struct flawed_column *)column)->x;
    swap_entries(entry(x, one, 0), entry(x, other, 0));
}

/* Beside an infinite x[first], the finite rows from there on mean nothing. Returns whether the rest
 * are those of the last tail but for their sign, and else records them. */
static bool matches_last_tail(struct infinite_tail *last, struct block x, int64_t first,
                              int64_t end)
{
    const real sign = REAL_MATH(copysign)(1, *entry(x, first, 0));
    bool matches = last->first_row == first;
    for (int64_t i = first; i < end; i++) {
        const real value = *entry(x, i, 0), kept = real_abs(value) <= REAL_MAX ? 0 : sign * value;
        matches &= kept == last->before[i];
        last->before[i] = kept;
    }
    last->first_row = first;
    return matches;
}

/* Returns the first row that is NaN, or `end`. */
static int64_t substitute_rows(const struct factor *f, struct block x, int64_t first, int64_t end,
                               int64_t from)
{
    const struct scalar_column column = {less_plain_terms, store_plain_row, interchange_plain_rows,
                                         &(struct flawed_column){x, from}};
    for (int64_t i = first; i < end; i++) {
        if (!has_nan(entry(x, i, 0)))
            solve_by_terms(f, &(struct pivot_rule){.follows_ieee = true}, column,
                           (struct rows){i, i + 1});
        if (has_nan(entry(x, i, 0)))
            return i;
    }
    return end;
}

void TYPED(spread_flaw)(const struct factor *f, const struct flaws *flaws, struct block x,
                        int64_t first, struct infinite_tail *last)
{
    /* Finite terms change nothing in a row that also has an infinite one, or a NaN. */
    const int64_t order = f->t.order, from = flaws->is_finite_off_diagonal ? first : 0;
    const bool may_recall = PARTS == 1 && flaws->is_finite_off_diagonal && f->kind != BAND_LOWER;
    const int64_t pause = may_recall ? smaller(order, first + ROWS_BEFORE_RECALL) : order;
    int64_t end = substitute_rows(f, x, first, first + 1,
                                  PARTS == 2 || is_finite(entry(x, first, 0)) ? 0 : from);
    if (end > first)
        end = substitute_rows(f, x, first + 1, pause, from);
    if (end == pause && pause < order) {
        const real sign = REAL_MATH(copysign)(1, *entry(x, first, 0));
        if (!matches_last_tail(last, x, first, order)) {
            last->end_row = substitute_rows(f, x, pause, order, from);
            for (int64_t i = pause; i < last->end_row; i++)
                last->after[i] = sign * *entry(x, i, 0);
        }
        for (; end < last->end_row; end++)
            *entry(x, end, 0) = sign * last->after[end];
    }
    if (end < order)
        fill_rows(x, f->kind == BAND_LOWER ? 0 : end, order, NAN_ENTRY);
}
