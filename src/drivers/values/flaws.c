/* Finding the flaws of a triangle or a column, and a triangle without them. */
#include "drivers/values/nonfinite.h"
#include "factors/indefinite/indefinite.h"

struct flaws TYPED(find_flaws)(const struct triangle *t)
{
    const bool by_columns = has_contiguous_columns(t->entries);
    struct flaws flaws = {t->order, false, false, true};
    for (int64_t i = t->unit ? -1 : t->order - 1; i >= 0; i--) {
        const real *pivot = const_entry(t->entries, i, i);
        if (is_finite(pivot) && !is_zero(pivot))
            continue;
        flaws.has_nan |= has_nan(pivot);
        if (has_nan(pivot) || is_zero(pivot))
            flaws.first_row = i;
        else
            flaws.has_infinite_pivot = true;
    }
    if (t->band != DENSE && chosen_kernels()->range(t).finite) /* quicker on short lines */
        return flaws;
    for (int64_t line = 0; line < t->order; line++) {
        const struct run run = off_diagonal_run(t, line);
        if (run.count == 0)
            continue;
        const struct const_block entries =
            const_block_from(by_columns ? t->entries : transposed(t->entries), run.first, line);
        const int64_t i = TYPED(first_nonfinite_row)(entries, run.count);
        if (i == run.count)
            continue;
        flaws.is_finite_off_diagonal = false;
        flaws.has_nan |= has_nan(const_entry(entries, i, 0));
        flaws.first_row = smaller(flaws.first_row, by_columns ? run.first + i : line);
    }
    return flaws;
}

bool TYPED(has_finite_l)(const struct factor *factor)
{
    const struct indefinite f = indefinite_of(factor);
    for (struct pivot_rows pivot = pivot_from(&f, 0); pivot.end < f.order;
         pivot = pivot_from(&f, pivot.end))
        for (int64_t column = pivot.first, rows = f.order - pivot.end; column < pivot.end; column++)
            if (TYPED(first_nonfinite_row)(const_block_from(f.l, pivot.end, column), rows) < rows)
                return false;
    return true;
}

void *TYPED(repair_triangle)(struct triangle *t, int64_t end)
{
    const int64_t order = t->order;
    const bool by_columns = has_contiguous_columns(t->entries), reversed = t->entries.row_step < 0;
    real *memory = blatrs_allocate_zeros((size_t)reals_of_copy(t) * sizeof(real));
    if (!memory)
        return NULL;
    const struct steps_of_copy steps = steps_of_copy(t);
    const struct block to = {memory + steps.first, steps.row_step, steps.column_step};
    const struct triangle kept = diagonal_block(t, 0, end);
    t->entries = as_const(to);
    for (int64_t line = 0; line < end; line++) {
        const struct run run = off_diagonal_run(&kept, line);
        const int64_t lowest = run.count == 0 ? line
                               : reversed     ? run.first + run.count - 1
                                              : run.first;
        memcpy(by_columns ? entry(to, lowest, line) : entry(to, line, lowest), run.lowest_address,
               (size_t)run.count * sizeof(scalar));
    }
    for (int64_t i = 0; i < order && !t->unit; i++) {
        set_entry(entry(to, i, i), 1);
        if (i < end && !is_infinite_pivot(&kept, i))
            copy_entry(entry(to, i, i), const_entry(kept.entries, i, i));
        else if (i < end)
            for (int64_t k = larger(0, i - t->band); k < smaller(end, i + t->band + 1); k++)
                set_entry(entry(to, larger(i, k), smaller(i, k)), k == i ? 1 : 0);
    }
    return memory;
}
