#include "condest/estimator.h"
#include "kernels/kernels.h"

INLINE double scaled_modulus(const real *entry, struct shift shift)
{
    return modulus((double)(entry[0] * shift.first * shift.second),
                   (double)(entry[PARTS - 1] * shift.first * shift.second));
}

struct big_number TYPED(triangle_norm)(const struct triangle *t, double *sums)
{
    /* With the largest entry brought to 1, no square or sum overflows. */
    const struct const_block a = t->entries;
    const int64_t order = t->order;
    const real one[PARTS] = {1};
    real largest = chosen_kernels()->range(t, 0).largest;
    for (int64_t j = 0; j < order; j++)
        largest = real_max(largest, size_of(t->unit ? one : const_entry(a, j, j)));
    const int64_t peak = magnitude((double)largest);
    const struct shift shift = shift_by(-peak);

    /* `sums` is in memory order, like each line of T, so both run upwards. */
    const bool reversed = a.row_step < 0, by_columns = has_contiguous_columns(a);
    const struct const_block stored = reversed ? both_reversed(a, order, order) : a;
    for (int64_t j = 0; j < order; j++)
        sums[j] = scaled_modulus(t->unit ? one : const_entry(stored, j, j), shift);
    for (int64_t line = 0; line < order; line++) {
        const bool after_diagonal = by_columns != reversed;
        const int64_t first = after_diagonal ? line + 1 : 0, end = after_diagonal ? order : line;
        const real *run = by_columns ? const_entry(stored, 0, line) : const_entry(stored, line, 0);
        if (by_columns) {
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int64_t i = first; i < end; i++)
                sum += scaled_modulus(run + i * PARTS, shift);
            sums[line] += sum;
        } else {
#pragma omp simd
            for (int64_t j = first; j < end; j++)
                sums[j] += scaled_modulus(run + j * PARTS, shift);
        }
    }

    double norm = 0;
    for (int64_t j = 0; j < order; j++)
        norm = sums[j] > norm ? sums[j] : norm;
    return big_number_of(norm, peak);
}
