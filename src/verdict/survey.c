#include "verdict/survey.h"

struct survey TYPED(survey_triangle)(const struct triangle *t)
{
    struct survey survey = {
        chosen_kernels()->range(t), {t->unit ? 1 : REAL_MAX, t->unit, true}, -1, 1};
    for (int64_t i = 0; i < t->order && !t->unit; i++) {
        const real *pivot = const_entry(t->entries, i, i);
        include_entry(&survey.pivots, pivot);
        if (is_zero(pivot))
            survey.last_zero_pivot = i;
        const real lesser = real_min(real_abs(pivot[0]), real_abs(pivot[PARTS - 1]));
        if (PARTS == 2 && lesser > 0) {
            const real ratio = lesser / size_of(pivot);
            survey.least_ratio = real_min(survey.least_ratio, ratio > 2 * REAL_MIN ? ratio : 0);
        }
        if (t->quasi && i + 1 < t->order)
            include_entry(&survey.range, const_entry(t->entries, i, i + 1));
    }
    survey.range.finite &= survey.pivots.finite;
    return survey;
}

int64_t TYPED(first_nonfinite_row)(struct const_block x, int64_t rows)
{
    enum { RUN = 128 };
    const struct kernels *kernels = chosen_kernels();
    for (int64_t first = 0, end; first < rows; first = end) {
        end = smaller(rows, first + RUN);
        const real *run = const_entry(x, x.row_step < 0 ? end - 1 : first, 0);
        if (has_contiguous_columns(x) &&
            kernels->sum_of_magnitudes((end - first) * PARTS, run) <= REAL_MAX)
            continue;
        for (int64_t i = first; i < end; i++)
            if (!is_finite(const_entry(x, i, 0)))
                return i;
    }
    return rows;
}
