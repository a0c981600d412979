/* Shifted pivots, and those of order 2, in wide arithmetic. */
#include "tiers/wide/wide.h"

typedef struct wide_complex wide;

static struct wide_real ulp_of(const struct wide_system *system, wide a)
{
    const struct wide_real size = wide_size(a);
    return wide_real_of(size.value, size.exponent + 1 - DIGITS + system->shifts.spare_digits);
}

static wide at_least(wide d, struct wide_real least)
{
    return is_smaller(wide_size(d), least) ? as_complex(least) : d;
}

static wide as_divisor(const struct wide_system *system, wide d, wide shift)
{
    if (!system->shifts.raises_pivots)
        return is_wide_zero(d) ? as_complex(wide_real_of(1, 0)) : d;
    const struct wide_real ulp = ulp_of(system, shift),
                           floor = wide_real_of(1, (double)system->shifts.least_exponent);
    return at_least(d, is_smaller(ulp, floor) ? floor : ulp);
}

static real narrowed(struct wide_real part)
{
    real value[PARTS];
    store_narrowed(value, as_complex(part), 0);
    return value[0];
}

/* A singular pivot turns the unit vector at its first row into a null vector. */
void TYPED(divide_by_shifted_pivot)(const struct wide_system *system, int64_t row, int64_t rows,
                                    wide shift, wide r[2])
{
    const struct triangle *t = system->t;
    if (rows == 1) {
        r[0] = wide_quotient(
            r[0], as_divisor(system, wide_difference(wide_entry_of_t(t, row, row), shift), shift));
        return;
    }
    const wide m[2][2] = {
        {wide_difference(wide_entry_of_t(t, row, row), shift), wide_entry_of_t(t, row, row + 1)},
        {wide_entry_of_t(t, row + 1, row),
         wide_difference(wide_entry_of_t(t, row + 1, row + 1), shift)}};
    const bool raises = system->shifts.raises_pivots;
    if (!raises && TYPED(is_singular_block)(t, row, narrowed(shift.re), narrowed(shift.im))) {
        r[1] = wide_quotient(wide_product(r[0], m[0][0]), (wide){negated(m[0][1].re), m[0][1].im});
        return;
    }
    /* As in solve_pivot_2x2. */
    const wide corner = raises ? as_divisor(system, m[0][0], shift) : m[0][0];
    const int top = is_smaller(wide_size(wide_product(corner, raises ? corner : m[1][1])),
                               wide_size(wide_product(m[0][1], m[1][0]))),
              bottom = 1 - top;
    const wide first = top ? m[1][0] : corner, factor = wide_quotient(m[bottom][0], first);
    const wide rest = wide_difference(m[bottom][1], wide_product(factor, m[top][1]));
    /* Of a block that is not singular, only rounding can have left nothing. */
    const wide last = !raises
                          ? (is_wide_zero(rest) ? as_complex(ulp_of(system, m[bottom][1])) : rest)
                      : top ? at_least(rest, ulp_of(system, m[0][1]))
                            : as_divisor(system, rest, shift);
    const wide leading = r[top];
    r[1] = wide_quotient(wide_difference(r[bottom], wide_product(factor, leading)), last);
    r[0] = wide_quotient(wide_difference(leading, wide_product(m[top][1], r[1])), first);
}
