#include "solve/finish.h"

/* Of two products that overflow, the sum may not. Underflow takes only what could not be stored. */
static bool has_finite_products(const real *alpha, struct block x, int64_t rows, int64_t columns)
{
    if (PARTS == 1 || size_of(alpha) <= power_of_two(DIGITS - 2))
        return true;
    const struct range range = chosen_kernels()->block_range(rows, columns, as_const(x));
    return range.finite && range.largest * size_of(alpha) <= REAL_MAX / 2;
}

void TYPED(multiply_by_alpha)(const real *alpha, struct block x, int64_t rows, int64_t columns)
{
    if (has_finite_products(alpha, x, rows, columns)) {
        chosen_kernels()->multiply(rows, columns, x, alpha);
        return;
    }
    const struct wide_complex factor = wide_entry(alpha, NULL, false);
    for (int64_t column = 0; column < columns; column++) {
        const struct block own = block_from(x, 0, column);
        const bool is_plain =
            has_finite_products(alpha, own, rows, 1); /* whatever its neighbours are */
        if (is_plain)
            chosen_kernels()->multiply(rows, 1, own, alpha);
        for (int64_t row = 0; row < rows && !is_plain; row++)
            store_narrowed(entry(own, row, 0),
                           wide_product(factor, wide_entry(entry(own, row, 0), NULL, false)), 0);
    }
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
