#include "solve/finish.h"

void TYPED(multiply_by_alpha)(const real *alpha, struct block x, int64_t rows, int64_t columns)
{
    const struct kernels *kernels = chosen_kernels();
    if (PARTS == 1 || (size_of(alpha) <= power_of_two(DIGITS) && size_of(alpha) >= REAL_MIN)) {
        kernels->multiply(rows, columns, x, alpha);
        return;
    }
    /* First by as much as lifts any subnormal to a normal number, or by the digits alone. */
    struct split_alpha split = split_alpha(alpha);
    const int64_t first = split.exponent > 0 ? DIGITS + 1 : 0;
    const struct scaling rest = scaling_by(split.exponent - first);
    scale_entry(split.digits, scaling_by(first));
    kernels->multiply(rows, columns, x, split.digits);
    for (int64_t column = 0; column < columns; column++)
        for (int64_t row = 0; row < rows; row++)
            for (real *part = entry(x, row, column), *end = part + PARTS; part < end; part++)
                *part = *part * rest.first * rest.second + 0;
}

void TYPED(report_unscaled)(const struct problem *p, int64_t first, int64_t end)
{
    real *scale = p->scale;
    if (p->exponent)
        memset(p->exponent + first, 0, (size_t)(end - first) * sizeof *p->exponent);
    if (scale) {
#pragma omp simd
        for (int64_t column = first; column < end; column++)
            scale[column] = 1;
    }
}

void TYPED(normalise_directions)(const struct problem *p, int64_t first, int64_t end)
{
    const struct kernels *kernels = chosen_kernels();
    const int64_t order = order_of(p);
    for (int64_t column = first; column < end; column++) {
        const struct block x = rows_ascending(block_from(p->b, 0, column), order);
        const real largest = kernels->largest_magnitude(order * PARTS, x.at);
        const int64_t exponent = final_exponent(DIRECTION, magnitude((double)largest));
        struct scaling scaling = scaling_by(exponent);
        kernels->one_column.scale(order, 1, x, as_const(x),
                                  (struct lane_scalings){&scaling.first, &scaling.second});
        report_exponent(p, column, exponent);
    }
}
