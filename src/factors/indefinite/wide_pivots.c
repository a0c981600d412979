/* The pivots of D, whatever their entries: which are singular, and division by them. */
#include "factors/indefinite/methods.h"

/* A sum with no rounding error, as numbers that do not overlap and grow in size (Shewchuk, Discrete
 * Comput. Geom. 18, 1997). */
struct exact_sum {
    struct wide_real terms[8];
    int count;
};

static void add_exactly(struct exact_sum *sum, struct wide_real carried)
{
    for (struct wide_real *term = sum->terms; term < sum->terms + sum->count; term++) {
        const bool is_lesser = is_smaller(carried, *term);
        const struct wide_real lesser = is_lesser ? carried : *term;
        const struct wide_real greater = is_lesser ? *term : carried;
        carried = real_sum(greater, lesser);
        *term = real_sum(lesser, real_sum(greater, negated(carried)));
    }
    sum->terms[sum->count++] = carried;
}

/* a[0] b[0] + ... + a[3] b[3] for finite numbers, to a few roundoffs however they cancel. */
static struct wide_real accurate_products(const struct wide_real a[4], const struct wide_real b[4])
{
    struct exact_sum sum = {.count = 0};
    for (int i = 0; i < 4; i++) {
        const double rounded = a[i].value * b[i].value, exponent = a[i].exponent + b[i].exponent;
        add_exactly(&sum, wide_real_of(rounded, exponent));
        add_exactly(&sum, wide_real_of(fma(a[i].value, b[i].value, -rounded), exponent));
    }
    struct wide_real total = sum.terms[0];
    for (int i = 1; i < sum.count; i++)
        total = real_sum(total, sum.terms[i]);
    return total;
}

static struct wide_complex wide_entry_of_d(const struct indefinite *f, int64_t row, int64_t column)
{
    return wide_entry(entry_of_d(f, row, column).part, NULL, false);
}

/* [a above; below c] */
struct wide_pivot_2x2 {
    struct wide_complex a, above, below, c, determinant;
    bool cancels;
};

static struct wide_pivot_2x2 wide_pivot_2x2_at(const struct indefinite *f, int64_t k)
{
    const struct wide_complex a = wide_entry_of_d(f, k, k), below = wide_entry_of_d(f, k + 1, k),
                              c = wide_entry_of_d(f, k + 1, k + 1),
                              above = {below.re, f->hermitian ? negated(below.im) : below.im};
    const struct wide_complex plus = wide_product(a, c), minus = wide_product(above, below);
    struct wide_pivot_2x2 d = {a, above, below, c, wide_difference(plus, minus), false};
    const struct wide_real size = wide_size(d.determinant);
    d.cancels = isfinite(size.value) &&
                is_smaller((struct wide_real){size.value, size.exponent + 1}, wide_size(minus));
    if (d.cancels) {
        const struct wide_real left[] = {a.re, a.im, negated(above.re), negated(above.im)};
        d.determinant.re = accurate_products(
            left, (const struct wide_real[]){c.re, negated(c.im), below.re, negated(below.im)});
        d.determinant.im =
            accurate_products(left, (const struct wide_real[]){c.im, c.re, below.im, below.re});
    }
    return d;
}

static struct wide_complex less_product(struct wide_complex a, struct wide_complex b,
                                        struct wide_complex c)
{
    return wide_difference(a, wide_product(b, c));
}

void TYPED(divide_by_wide_pivot)(const struct indefinite *f, struct pivot_rows pivot,
                                 bool follows_ieee, struct wide_complex r[2])
{
    if (!is_2x2(pivot)) {
        const struct wide_complex d = wide_entry_of_d(f, pivot.first, pivot.first);
        r[0] = follows_ieee || !is_wide_zero(d) ? wide_quotient(r[0], d) : r[0];
        return;
    }
    const struct wide_pivot_2x2 d = wide_pivot_2x2_at(f, pivot.first);
    const struct wide_complex first = r[0], second = r[1], zero = as_complex(wide_real_of(0, 0));
    if (!follows_ieee && is_wide_zero(d.determinant)) {
        const struct wide_complex size = wide_sum(first, second);
        r[0] = is_wide_zero(d.a) ? size : wide_product(d.above, size);
        r[1] = less_product(zero, d.a, size);
        return;
    }
    /* As with an infinite pivot of order 1, the unknowns are zero. */
    if (isinf(wide_size(d.below).value) && isfinite(wide_size(wide_sum(d.a, d.c)).value)) {
        r[0] = wide_quotient(second, d.below);
        r[1] = wide_quotient(first, d.above);
        return;
    }
    /* Where Cramer's rule is not stable, elimination is. */
    r[1] = wide_quotient(less_product(wide_product(d.a, second), d.below, first), d.determinant);
    r[0] = d.cancels ? wide_quotient(less_product(first, d.above, r[1]), d.a)
                     : wide_quotient(less_product(wide_product(d.c, first), d.above, second),
                                     d.determinant);
}

struct survey TYPED(survey_indefinite)(const struct factor *factor, struct range off_diagonal)
{
    /* What a loss in a numerator amounts to in the rows that made it: see diagonal.h. */
    const real most_weight = 4096;
    const struct indefinite f = indefinite_of(factor);
    struct triangle without_d = factor->t;
    without_d.unit = true;
    struct survey survey = TYPED(survey_pivots)(&without_d, off_diagonal);
    if (is_first_factor(factor))
        return survey;
    survey.pivots = (struct range){REAL_MAX, 0, true};
    for (struct pivot_rows pivot = {0}; pivot.end < f.order;) {
        pivot = pivot_from(&f, pivot.end);
        const struct entry_of_d a = entry_of_d(&f, pivot.first, pivot.first),
                                below = entry_of_d(&f, pivot.end - 1, pivot.first),
                                c = entry_of_d(&f, pivot.end - 1, pivot.end - 1);
        include_entry(&survey.pivots, a.part);
        include_entry(&survey.pivots, below.part);
        include_entry(&survey.pivots, c.part);
        if (is_2x2(pivot) ? is_wide_zero(wide_pivot_2x2_at(&f, pivot.first).determinant)
                          : is_zero(a.part))
            survey.last_zero_pivot = larger(survey.last_zero_pivot, f.order - pivot.end);
        if (is_2x2(pivot)) {
            const real ratio = real_max(size_of(a.part), size_of(c.part)) / size_of(below.part);
            survey.pivots.largest =
                real_max(survey.pivots.largest, real_min(most_weight * (1 + ratio), REAL_MAX));
        }
    }
    survey.range.finite &= survey.pivots.finite;
    return survey;
}
