/* Shifted pivots, and those of order 2, in wide arithmetic. */
#include "core/wide_number.h"
#include "wide/wide.h"

typedef struct wide_complex wide;

wide TYPED(wide_complex_of)(double re, double im, double exponent)
{
    const double split = split_exponent(&re, &im);
    return (wide){re, im, double_max(exponent + split, (double)MAGNITUDE_OF_ZERO)};
}

wide TYPED(wide_sum)(wide a, wide b)
{
    const double top = double_max(a.exponent, b.exponent);
    const double of_a = weight(a.exponent - top), of_b = weight(b.exponent - top);
    return TYPED(wide_complex_of)(a.re * of_a + b.re * of_b, a.im * of_a + b.im * of_b, top);
}

static wide minus(wide a, wide b)
{
    return TYPED(wide_sum)(a, (wide){-b.re, -b.im, b.exponent});
}

static wide times(wide a, wide b)
{
    return TYPED(wide_complex_of)(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re,
                                  a.exponent + b.exponent);
}

static wide over(wide a, wide b)
{
    if (b.im == 0)
        return TYPED(wide_complex_of)(a.re / b.re, a.im / b.re, a.exponent - b.exponent);
    const double square = b.re * b.re + b.im * b.im;
    return TYPED(wide_complex_of)((a.re * b.re + a.im * b.im) / square,
                                  (a.im * b.re - a.re * b.im) / square, a.exponent - b.exponent);
}

/* In |re| + |im|. */
static bool is_less(wide a, wide b)
{
    const double top = double_max(a.exponent, b.exponent);
    return (fabs(a.re) + fabs(a.im)) * weight(a.exponent - top) <
           (fabs(b.re) + fabs(b.im)) * weight(b.exponent - top);
}

static wide entry_of_t(const struct triangle *t, int64_t row, int64_t column)
{
    const real *a = const_entry(t->entries, row, column);
    const double im = PARTS == 1 ? 0 : (double)a[PARTS - 1];
    return TYPED(wide_complex_of)((double)a[0], t->conjugate ? -im : im, 0);
}

static wide as_divisor(const struct wide_system *system, wide d, wide shift)
{
    if (!system->shifts.raises_pivots)
        return d.re == 0 && d.im == 0 ? TYPED(wide_complex_of)(1, 0, 0) : d;
    const wide ulp =
        TYPED(wide_complex_of)(fabs(shift.re) + fabs(shift.im), 0, shift.exponent + 1 - DIGITS);
    const wide floor = TYPED(wide_complex_of)(1, 0, (double)system->shifts.least_exponent);
    const wide least = is_less(ulp, floor) ? floor : ulp;
    return is_less(d, least) ? least : d;
}

void TYPED(divide_by_shifted_pivot)(const struct wide_system *system, int64_t row, int64_t rows,
                                    int64_t column, wide r[2])
{
    const struct triangle *t = system->t;
    const real *value = system->shifts.value + column * PARTS;
    const wide shift = TYPED(wide_complex_of)(
        (double)value[0], PARTS == 2 || system->shifts.paired ? (double)value[1] : 0, 0);
    if (rows == 1) {
        r[0] = over(r[0], as_divisor(system, minus(entry_of_t(t, row, row), shift), shift));
        return;
    }
    const wide m[2][2] = {
        {minus(entry_of_t(t, row, row), shift), entry_of_t(t, row, row + 1)},
        {entry_of_t(t, row + 1, row), minus(entry_of_t(t, row + 1, row + 1), shift)}};
    /* As in solve_double_pivot. */
    const wide corner = as_divisor(system, m[0][0], shift);
    const int top = is_less(times(corner, corner), times(m[0][1], m[1][0])), bottom = 1 - top;
    const wide first = top ? m[1][0] : corner, factor = over(m[bottom][0], first);
    const wide rest = minus(m[bottom][1], times(factor, m[top][1]));
    const wide ulp = {fabs(m[0][1].re), 0, m[0][1].exponent + 1 - DIGITS};
    const wide last = !top ? as_divisor(system, rest, shift) : is_less(rest, ulp) ? ulp : rest;
    const wide leading = r[top];
    r[1] = over(minus(r[bottom], times(factor, leading)), last);
    r[0] = over(minus(leading, times(m[top][1], r[1])), first);
}
