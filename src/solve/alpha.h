/* The ALPHA of ?TRSM. Its product with B could overflow or underflow where that with X does not,
 * and the other way round. So each tier applies it where it knows that neither can happen. */
#ifndef BLATRS_ALPHA_H
#define BLATRS_ALPHA_H

#include "base/exponent.h"
#include "kernels/kernels.h"

/* alpha = digits 2^exponent, where the size of `digits` is in (1/4, 1/2]. No product with that
 * overflows. */
struct split_alpha {
    real digits[PARTS];
    int64_t exponent;
};

INLINE struct split_alpha split_alpha(const real *alpha)
{
    struct split_alpha split = {.exponent = magnitude((double)size_of(alpha)) + 1};
    copy_entry(split.digits, alpha);
    scale_entry(split.digits, scaling_by(-split.exponent));
    return split;
}

/* Whether the lesser of the digits could underflow, by itself or times an x of moderate size. */
INLINE bool has_distant_parts(const real *alpha)
{
    const real lesser = real_min(real_abs(alpha[0]), real_abs(alpha[PARTS - 1]));
    return PARTS == 2 && lesser != 0 && lesser < size_of(alpha) * power_of_two(-MAX_EXPONENT / 2);
}

/* x = alpha x. If x is under Omega, nothing is lost on the way. */
INLINE void multiply_by_alpha(const real *alpha, struct block x, int64_t rows, int64_t columns)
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

#endif
