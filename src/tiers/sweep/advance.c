/* Compiled for each instruction set, whose vectors the compiler fills with columns. */
#include "kernels/simd/simd.h"
#include "tiers/sweep/columns.h"

void FOR_THIS_SET(advance_columns)(const struct columns *given, const struct solved_tile *tile)
{
    const struct columns s = *given;
    const struct extremes e = *tile->extremes;
    const real *first_row = tile->first_row;
    const int64_t first = tile->first, end = tile->end, columns = tile->columns;
#pragma omp simd
    for (int64_t c = 0; c < columns; c++) {
        const int64_t exponent = s.exponent[c], status = s.status[c];
        const double total = (double)e.total[c * PARTS];
        const bool was_solved = (c >= first) & (c < end) & (status == LIVE);
        const bool overflowed = was_solved & !(total <= DBL_MAX);
        const bool has_any = was_solved & !overflowed & (total > 0);
        const bool starts_with_zero = (status == LIVE) & !overflowed & (s.started[c] != 0) &
                                      ((double)size_of(first_row + c * PARTS) == 0);
        const int64_t largest = magnitude((double)e.largest[c * PARTS]) - exponent;
        const int64_t smallest = magnitude((double)e.smallest[c * PARTS]) - exponent;
        const int64_t nonzero = magnitude((double)e.smallest_nonzero[c * PARTS]) - exponent;
        const int64_t peak = magnitude(total) - exponent;
        advance_column(s, c,
                       (struct magnitudes){has_any ? largest : MAGNITUDE_OF_ZERO,
                                           has_any ? peak : MAGNITUDE_OF_ZERO,
                                           starts_with_zero ? MAGNITUDE_OF_ZERO
                                           : has_any        ? smallest
                                                            : NO_MAGNITUDE,
                                           has_any ? nonzero : NO_MAGNITUDE});
        s.status[c] = overflowed ? OVERFLOWED : status;
    }
}
