/* Shifted pivots, and those of order 2, in wide arithmetic. */
#include "wide/wide.h"

typedef struct wide_complex wide;

static wide entry_of_t(const struct triangle *t, int64_t row, int64_t column)
{
    return wide_entry(const_entry(t->entries, row, column), 0, t->conjugate);
}

static wide as_divisor(const struct wide_system *system, wide d, wide shift)
{
    if (!system->shifts.raises_pivots)
        return d.re == 0 && d.im == 0 ? wide_complex_of(1, 0, 0) : d;
    const wide ulp =
        wide_complex_of(fabs(shift.re) + fabs(shift.im), 0, shift.exponent + 1 - DIGITS);
    const wide floor = wide_complex_of(1, 0, (double)system->shifts.least_exponent);
    const wide least = is_less(ulp, floor) ? floor : ulp;
    return is_less(d, least) ? least : d;
}

void TYPED(divide_by_shifted_pivot)(const struct wide_system *system, int64_t row, int64_t rows,
                                    int64_t column, wide r[2])
{
    const struct triangle *t = system->t;
    const real *value = system->shifts.value + column * PARTS;
    const wide shift = wide_complex_of(
        (double)value[0], PARTS == 2 || system->shifts.paired ? (double)value[1] : 0, 0);
    if (rows == 1) {
        r[0] = wide_quotient(
            r[0], as_divisor(system, wide_difference(entry_of_t(t, row, row), shift), shift));
        return;
    }
    const wide m[2][2] = {
        {wide_difference(entry_of_t(t, row, row), shift), entry_of_t(t, row, row + 1)},
        {entry_of_t(t, row + 1, row), wide_difference(entry_of_t(t, row + 1, row + 1), shift)}};
    /* As in solve_double_pivot. */
    const wide corner = as_divisor(system, m[0][0], shift);
    const int top = is_less(wide_product(corner, corner), wide_product(m[0][1], m[1][0])),
              bottom = 1 - top;
    const wide first = top ? m[1][0] : corner, factor = wide_quotient(m[bottom][0], first);
    const wide rest = wide_difference(m[bottom][1], wide_product(factor, m[top][1]));
    const wide ulp = {fabs(m[0][1].re), 0, m[0][1].exponent + 1 - DIGITS};
    const wide last = !top ? as_divisor(system, rest, shift) : is_less(rest, ulp) ? ulp : rest;
    const wide leading = r[top];
    r[1] = wide_quotient(wide_difference(r[bottom], wide_product(factor, leading)), last);
    r[0] = wide_quotient(wide_difference(leading, wide_product(m[top][1], r[1])), first);
}
