/* Substitution with no care at all, for the rows that a flaw reaches. */
#include "drivers/values/nonfinite.h"
#include "tiers/wide/wide.h"

enum { ROWS_BEFORE_RECALL = 8 };

/* r -= T[i, k] x[k] */
INLINE void subtract_term(real *r, const struct triangle *t, struct block x, int64_t i, int64_t k)
{
    subtract_entry_product(r, const_entry(t->entries, i, k), t->conjugate, entry(x, k, 0));
}

/* Row i, with its terms from column `from` on. Wide numbers would take four times as long. */
INLINE void substitute_row(const struct factor *f, struct block x, int64_t i, int64_t from)
{
    const struct triangle *t = &f->t;
    const bool by_columns = f->kind == BAND_LOWER && interchanges_first(t);
    real r[PARTS];
    copy_entry(r, entry(x, i, 0));
    for (int64_t k = larger(from, i - t->band); k < i && !by_columns; k++)
        subtract_term(r, t, x, i, k);
    if (!t->unit && PARTS == 1)
        r[0] /= *const_entry(t->entries, i, i);
    else if (!t->unit)
        store_narrowed(r, wide_quotient(wide_entry(r, NULL, false), wide_entry_of_t(t, i, i)), 0);
    real *other = entry(x, f->kind == BAND_LOWER ? interchanged_row(t, f->pivots, i) : i, 0);
    copy_entry(entry(x, i, 0), other);
    copy_entry(other, r);
    for (int64_t k = i + 1; by_columns && k <= smaller(i + t->band, t->order - 1); k++)
        subtract_term(entry(x, k, 0), t, x, k, i);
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
    for (int64_t i = first; i < end; i++) {
        if (!has_nan(entry(x, i, 0)))
            substitute_row(f, x, i, from);
        if (has_nan(entry(x, i, 0)))
            return i;
    }
    return end;
}

void TYPED(substitute_literally)(const struct factor *given, struct block x)
{
    const struct factor f = *given;
    for (int64_t i = 0; i < f.t.order; i++)
        substitute_row(&f, x, i, 0);
}

/* The same as substitute_rows for a real tail. The order of a sum of infinities does not matter, so
 * a kernel takes all but the nearest terms of a dense T. */
static int64_t substitute_tail(const struct factor *f, struct block x, int64_t first, int64_t from)
{
    enum { ROWS = 16 };
    const int64_t order = f->t.order;
    if (f->kind != DENSE_TRIANGLE || !has_contiguous_columns(as_const(x)))
        return substitute_rows(f, x, first, order, from);
    for (int64_t end; first < order; first = end) {
        end = smaller(order, first + ROWS);
        chosen_kernels()->one_column.update(
            &(struct update){block_from(x, first, 0), const_block_from(f->t.entries, first, from),
                             as_const(block_from(x, from, 0)), end - first, first - from, 1});
        const int64_t reached = substitute_rows(f, x, first, end, first);
        if (reached < end)
            return reached;
    }
    return order;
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
            last->end_row = substitute_tail(f, x, pause, from);
            for (int64_t i = pause; i < last->end_row; i++)
                last->after[i] = sign * *entry(x, i, 0);
        }
        for (; end < last->end_row; end++)
            *entry(x, end, 0) = sign * last->after[end];
    }
    if (end < order)
        fill_rows(x, f->kind == BAND_LOWER ? 0 : end, order, NAN_ENTRY);
}
