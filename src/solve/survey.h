/* What there is to know about a triangle. Finding out takes as long as solving for a column, so the
 * sweep puts it off until one is in doubt. */
#ifndef BLATRS_SURVEY_H
#define BLATRS_SURVEY_H

#include "kernels/kernels.h"

struct survey {
    struct range range;      /* off the diagonal, but `finite` holds for all */
    int64_t last_zero_pivot; /* or -1 */
};

/* The last pivot that equals the shift, or -1. */
INLINE int64_t last_pivot_equal_to(const struct triangle *t, const real *shift)
{
    for (int64_t i = t->unit ? -1 : t->order - 1; i >= 0; i--) {
        const real *pivot = const_entry(t->entries, i, i);
        if (pivot[0] == shift[0] &&
            (PARTS == 1 ||
             (t->conjugate ? -pivot[PARTS - 1] : pivot[PARTS - 1]) == shift[PARTS - 1]))
            return i;
    }
    return -1;
}

INLINE struct survey survey_triangle(const struct triangle *t)
{
    struct survey survey = {chosen_kernels()->range(t), -1};
    for (int64_t i = 0; i < t->order && !t->unit; i++) {
        const real *pivot = const_entry(t->entries, i, i);
        if (!is_finite(pivot))
            survey.range.finite = false;
        else if (size_of(pivot) == 0)
            survey.last_zero_pivot = i;
    }
    return survey;
}

/* Under shifts a zero pivot means nothing. */
INLINE bool is_regular(struct survey survey, bool shifted)
{
    return survey.range.finite && (shifted || survey.last_zero_pivot < 0);
}

INLINE bool is_finite_column(struct block column, int64_t rows)
{
    for (int64_t i = 0; i < rows; i++)
        if (!is_finite(entry(column, i, 0)))
            return false;
    return true;
}

#endif
