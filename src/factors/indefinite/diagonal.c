/* Compiled for each instruction set, whose vectors the compiler fills with columns. */
#include "factors/indefinite/diagonal.h"

#include "kernels/simd/simd.h"

struct multipliers FOR_THIS_SET(form_panel_numerators)(const struct indefinite *f, struct block x,
                                                       int64_t columns, real *divisors)
{
    x.column_step = PARTS;
    return form_numerators(f, x, columns, divisors);
}

void FOR_THIS_SET(divide_panel)(int64_t rows, struct block x, int64_t columns, const real *divisors)
{
    divide_rows(rows, x, columns, divisors);
}
