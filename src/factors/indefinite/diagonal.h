/* Unguarded division by D, in two steps. The rows of each pivot are combined into numerators, and
 * those are divided by a real number. A pivot that this would not serve has NaN for its divisor,
 * and so leaves its columns to wide arithmetic. */
#ifndef BLATRS_INDEFINITE_DIAGONAL_H
#define BLATRS_INDEFINITE_DIAGONAL_H

#include "base/pivot.h"
#include "factors/indefinite/indefinite.h"
#include "kernels/select.h"

/* Cramer's rule is backward stable unless the determinant's terms cancel by more than this. Bunch
 * and Kaufman's choice of pivots sees to that (Higham, SIAM J. Matrix Anal. Appl. 18, 1997). */
enum { MOST_CANCELLATION = 16 };

struct multipliers {
    real least;           /* of all that a part was multiplied by, but for zeros */
    real largest_divisor; /* both count 1 too */
};

/* strips.c: the two steps, for a panel. There is a divisor for each row. */
typedef struct multipliers numerator_former(const struct indefinite *f, struct block x,
                                            int64_t columns, real *divisors);
ONE_FOR_EACH_SET(numerator_former, form_panel_numerators)
typedef void panel_divider(int64_t rows, struct block x, int64_t columns, const real *divisors);
ONE_FOR_EACH_SET(panel_divider, divide_panel)

struct double_complex {
    double re, im;
};

INLINE struct double_complex double_product(struct double_complex a, struct double_complex b)
{
    return PARTS == 1
               ? (struct double_complex){a.re * b.re, 0}
               : (struct double_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

INLINE double double_size(struct double_complex a)
{
    return fabs(a.re) + fabs(a.im);
}

/* inv(pivot) = adjugate / determinant */
struct pivot_2x2 {
    real adjugate[2][2][PARTS];
    struct pivot determinant;
};

/* It is scaled by the power of two that takes its off-diagonal entry to about 1. No entry may
 * underflow by that, so a moderate pivot with a tiny one is not lowered. A lesser part may, as the
 * ratio of a complex pivot's parts does. */
INLINE struct pivot_2x2 pivot_2x2_at(const struct indefinite *f, int64_t k)
{
    const struct entry_of_d given[] = {entry_of_d(f, k, k), entry_of_d(f, k + 1, k),
                                       entry_of_d(f, k + 1, k + 1)};
    const real size = size_of(given[1].part);
    if (!(size >= REAL_MIN && size <= REAL_MAX / 8))
        return (struct pivot_2x2){.determinant.divisor = (real)NAN};
    bool has_tiny_entry = false;
    for (int i = 0; i < 3 && size > 1; i += 2)
        has_tiny_entry |= !is_zero(given[i].part) && size_of(given[i].part) < 2 * REAL_MIN * size;
    const int64_t of_size = magnitude((double)size),
                  exponent = has_tiny_entry && of_size <= MAX_EXPONENT * 7 / 16
                                 ? smaller(0, of_size)
                                 : of_size;
    const double unit = (double)power_of_two(-exponent);
    bool serves = true;
    struct double_complex d[3];
    for (int i = 0; i < 3; i++) {
        d[i] = (struct double_complex){(double)given[i].part[0] * unit,
                                       PARTS == 2 ? (double)given[i].part[1] * unit : 0};
        serves &= exponent <= 0 || is_zero(given[i].part) || double_size(d[i]) >= (double)REAL_MIN;
    }
    const struct double_complex above = {d[1].re, f->hermitian ? -d[1].im : d[1].im};
    const struct double_complex plus = double_product(d[0], d[2]),
                                minus = double_product(d[1], above);
    const struct double_complex determinant = {plus.re - minus.re,
                                               f->hermitian ? 0 : plus.im - minus.im};
    serves &=
        MOST_CANCELLATION * double_size(determinant) >= double_size(plus) + double_size(minus);

    const struct double_complex adjugate[2][2] = {{d[2], {-above.re, -above.im}},
                                                  {{-d[1].re, -d[1].im}, d[0]}};
    struct pivot_2x2 pivot = {.determinant = {1, 0, (real)determinant.re}};
    for (int i = 0; i < 4; i++) {
        pivot.adjugate[i / 2][i % 2][PARTS - 1] = (real)adjugate[i / 2][i % 2].im;
        pivot.adjugate[i / 2][i % 2][0] = (real)adjugate[i / 2][i % 2].re;
    }
    if (PARTS == 2 && determinant.im != 0)
        pivot.determinant = pivot_of_parts((real)determinant.re, (real)determinant.im);
    const real divisor = pivot.determinant.divisor * power_of_two(exponent);
    pivot.determinant.divisor =
        serves && real_abs(divisor) >= REAL_MIN ? nan_if_infinite(divisor) : (real)NAN;
    return pivot;
}

INLINE struct pivot pivot_1x1_at(const struct indefinite *f, int64_t k)
{
    const struct entry_of_d d = entry_of_d(f, k, k);
    return d.part[1] == 0 ? (struct pivot){1, 0, nan_if_infinite(d.part[0])}
                          : pivot_of_parts(d.part[0], d.part[1]);
}

INLINE real least_but_zero(real least, real part)
{
    return real_min(least, part != 0 ? real_abs(part) : 1);
}

/* Returns what is left to divide both rows by, and lowers `least` to the least multiplier. */
INLINE struct pivot combine_two_rows(const struct indefinite *f, int64_t k, struct block x,
                                     int64_t columns, real *least)
{
    struct pivot_2x2 pivot = pivot_2x2_at(f, k);
    for (int i = 0; i < 4 * PARTS; i++)
        *least = least_but_zero(*least, pivot.adjugate[i / (2 * PARTS)][i / PARTS % 2][i % PARTS]);
#pragma omp simd
    for (int64_t c = 0; c < columns; c++) {
        real *one = entry(x, k, c), *other = entry(x, k + 1, c);
        real first[PARTS] = {0}, second[PARTS] = {0};
        subtract_entry_product(first, pivot.adjugate[0][0], false, one);
        subtract_entry_product(first, pivot.adjugate[0][1], false, other);
        subtract_entry_product(second, pivot.adjugate[1][0], false, one);
        subtract_entry_product(second, pivot.adjugate[1][1], false, other);
        copy_entry(one, first);
        copy_entry(other, second);
    }
    pivot.determinant.divisor = -pivot.determinant.divisor;
    return pivot.determinant;
}

INLINE void turn_row(struct block x, int64_t row, int64_t columns, struct pivot pivot)
{
#pragma omp simd
    for (int64_t c = 0; c < columns; c++)
        (void)turn_numerator(entry(x, row, c), pivot);
}

/* The parts of a pivot keep their digits only if underflow is gradual. */
INLINE struct multipliers form_numerators(const struct indefinite *f, struct block x,
                                          int64_t columns, real *divisors)
{
    struct multipliers seen = {1, 1};
    for (int64_t k = 0, end; k < f->order; k = end) {
        end = pivot_from(f, k).end;
        real least = 1;
        const struct pivot pivot =
            end - k == 2 ? combine_two_rows(f, k, x, columns, &least) : pivot_1x1_at(f, k);
        if (PARTS == 2 && pivot.im != 0) {
            for (int64_t i = k; i < end; i++)
                turn_row(x, i, columns, pivot);
            least *= least_but_zero(real_abs(pivot.im), pivot.re);
        }
        divisors[k] = divisors[end - 1] = pivot.divisor;
        seen.least = real_min(seen.least, least);
        seen.largest_divisor = real_max(seen.largest_divisor, real_abs(pivot.divisor));
    }
    return seen;
}

INLINE void divide_rows(int64_t rows, struct block x, int64_t columns, const real *divisors)
{
    for (int64_t i = 0; i < rows; i++) {
        const real divisor = divisors[i];
#pragma omp simd
        for (int64_t lane = 0; lane < columns * PARTS; lane++)
            entry(x, i, 0)[lane] /= divisor;
    }
}

#endif
