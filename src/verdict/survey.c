#include "verdict/survey.h"

struct survey TYPED(survey_pivots)(const struct triangle *t, struct range off_diagonal)
{
    struct survey survey = {off_diagonal, {t->unit ? 1 : REAL_MAX, t->unit, true}, -1, 1};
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

struct survey TYPED(survey_triangle)(const struct triangle *t)
{
    return TYPED(survey_pivots)(t, chosen_kernels()->range(t));
}

enum { SURVEYED_LINES = 16 }; /* in a piece */

static void range_some_lines(void *context, int64_t first_piece, int64_t end_piece, int thread)
{
    struct shared_range *shared = context;
    const struct triangle *t = shared->t;
    const bool by_columns = has_contiguous_columns(t->entries);
    const int64_t first = first_piece * SURVEYED_LINES,
                  end = smaller(t->order, end_piece * SURVEYED_LINES);
    const int64_t length = by_columns ? t->order - end : first;
    const struct triangle corner = diagonal_block(t, first, end - first);
    struct range range = chosen_kernels()->range(&corner);
    (void)thread;
    if (length > 0)
        include_range(&range,
                      by_columns
                          ? chosen_kernels()->block_range(length, end - first,
                                                          const_block_from(t->entries, end, first))
                          : chosen_kernels()->block_range(end - first, length,
                                                          const_block_from(t->entries, first, 0)));
    raise_to(&shared->largest, (int64_t)bits_of((double)range.largest));
    raise_to(&shared->minus_smallest, -(int64_t)bits_of((double)range.smallest_nonzero));
    if (!range.finite)
        shared->finite = false;
}

struct range TYPED(share_range)(struct helpers *helpers, int owner, struct shared_range *shared,
                                const struct triangle *t)
{
    if (!has_helpers(helpers) || t->band != DENSE)
        return chosen_kernels()->range(t);
    *shared = (struct shared_range){t, 0, -(int64_t)bits_of((double)REAL_MAX), true};
    share(helpers, owner, range_some_lines, shared, divide_up(t->order, SURVEYED_LINES));
    return (struct range){(real)double_of((uint64_t)-shared->minus_smallest),
                          (real)double_of((uint64_t)shared->largest), shared->finite};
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
