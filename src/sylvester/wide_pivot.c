/* A pivot that is tiny or extreme, or whose unknowns pass the limit. */
#include "sylvester/sylvester.h"
#include "wide/complex.h"

/* Unknown number p is in row p % rows and column p / rows. */
static struct wide_complex coefficient(const struct sylvester_tile *t, struct pivot_place at, int p,
                                       int q)
{
    const struct wide_complex zero = wide_complex_of(0, 0, 0);
    const int i = p % at.rows, j = p / at.rows, k = q % at.rows, l = q / at.rows;
    const struct wide_complex of_l =
        j != l ? zero
               : wide_entry(const_entry(t->l.entries, at.row + i, at.row + k), 0, t->l.conjugate);
    const struct wide_complex of_m =
        i != k ? zero
               : wide_entry(const_entry(t->m.entries, at.column + j, at.column + l), 0,
                            t->m.conjugate);
    return t->sign > 0 ? wide_sum(of_l, of_m) : wide_difference(of_l, of_m);
}

/* As in LAPACK, a pivot may be raised to an ulp of the largest entry. A zero one counts as 1. */
static struct wide_complex usable_pivot(struct sylvester_tile *t, struct wide_complex pivot)
{
    const real largest = t->limits->largest;
    if (largest >= 0) {
        const struct wide_complex least = largest > 0
                                              ? wide_complex_of((double)largest, 0, 1 - DIGITS)
                                              : wide_complex_of(1, 0, MIN_EXPONENT + DIGITS);
        t->outcome->raised |= !is_less(least, pivot);
        return is_less(least, pivot) ? pivot : least;
    }
    t->outcome->singular |= pivot.re == 0 && pivot.im == 0;
    return pivot.re == 0 && pivot.im == 0 ? wide_complex_of(1, 0, 0) : pivot;
}

int64_t TYPED(solve_pivot_widely)(struct sylvester_tile *t, struct pivot_place at,
                                  real x[4 * PARTS])
{
    const int order = at.rows * at.columns;
    ASSUME(order >= 1 && order <= 4);
    struct wide_complex rows[4][5] = {{{0}}}, *a[4] = {rows[0], rows[1], rows[2], rows[3]};
    for (int p = 0; p < order; p++) {
        for (int q = 0; q < order; q++)
            a[p][q] = coefficient(t, at, p, q);
        a[p][4] = wide_entry(x + (ptrdiff_t)p * PARTS, 0, false);
    }
    for (int k = 0; k < order; k++) {
        for (int p = k + 1; p < order; p++) {
            struct wide_complex *other = a[p];
            if (is_less(a[k][k], other[k])) {
                a[p] = a[k];
                a[k] = other;
            }
        }
        a[k][k] = usable_pivot(t, a[k][k]);
        for (int p = k + 1; p < order; p++) {
            const struct wide_complex factor = wide_quotient(a[p][k], a[k][k]);
            for (int q = k + 1; q <= 4; q = q + 1 == order ? 4 : q + 1)
                a[p][q] = wide_difference(a[p][q], wide_product(factor, a[k][q]));
        }
    }
    int64_t peak = MAGNITUDE_OF_ZERO;
    for (int p = order - 1; p >= 0; p--) {
        for (int q = p + 1; q < order; q++)
            a[p][4] = wide_difference(a[p][4], wide_product(a[p][q], a[q][4]));
        a[p][4] = wide_quotient(a[p][4], a[p][p]);
        peak = larger(peak, (int64_t)a[p][4].exponent + WIDE_MAGNITUDE);
    }
    const int64_t k = peak > t->limits->limit ? t->limits->limit - DROP - peak : 0;
    for (ptrdiff_t p = 0; p < order; p++)
        scale_entry(x + p * PARTS, scaling_by((int64_t)store_wide(x + p * PARTS, a[p][4]) + k));
    return k;
}
