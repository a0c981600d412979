/* Whether a shift makes a pivot exactly singular. */
#include "tiers/wide/wide.h"

enum { MOST_SUMMANDS = 12 };

/* A sum without rounding, as parts whose digits do not overlap (Shewchuk, Discrete Comput. Geom.
 * 18, 1997). So it is zero only if all of them are. */
struct exact_sum {
    int count;
    struct wide_real parts[MOST_SUMMANDS];
};

static void add_exactly(struct exact_sum *sum, struct wide_real term)
{
    for (struct wide_real *part = sum->parts; part < sum->parts + sum->count; part++) {
        const bool is_less = is_smaller(term, *part);
        const struct wide_real great = is_less ? *part : term, small = is_less ? term : *part;
        term = real_sum(great, small);
        *part = real_sum(small, real_sum(great, negated(term)));
    }
    sum->parts[sum->count++] = term;
}

static bool products_cancel(int count, const real factors[][2])
{
    struct exact_sum sum = {0};
    for (int k = 0; k < count; k++) {
        const struct wide_real a = wide_real_of((double)factors[k][0], 0),
                               b = wide_real_of((double)factors[k][1], 0);
        const double rounded = a.value * b.value;
        add_exactly(&sum, wide_real_of(rounded, a.exponent + b.exponent));
        add_exactly(&sum, wide_real_of(fma(a.value, b.value, -rounded), a.exponent + b.exponent));
    }
    while (sum.count > 0 && sum.parts[sum.count - 1].value == 0)
        sum.count--;
    return sum.count == 0;
}

/* Each part of (a - shift) (d - shift) - b c must vanish. */
bool TYPED(is_singular_block)(const struct triangle *t, int64_t row, real re, real im)
{
    const real a = *const_entry(t->entries, row, row), b = *const_entry(t->entries, row, row + 1),
               c = *const_entry(t->entries, row + 1, row),
               d = *const_entry(t->entries, row + 1, row + 1);
    if (im != 0 &&
        (a == d ? re != a : !products_cancel(3, (const real[][2]){{a, 1}, {d, 1}, {re, -2}})))
        return false;
    return products_cancel(
        6, (const real[][2]){{a, d}, {a, -re}, {d, -re}, {re, re}, {im, -im}, {b, -c}});
}

int64_t TYPED(pivot_at_shift)(const struct triangle *t, struct shifts shifts, int64_t column)
{
    if (!shifts.value || shifts.raises_pivots)
        return -1;
    const real *shift = shifts.value + (column - (column & shifts.paired)) * PARTS;
    const real re = shift[0], im = PARTS == 2 || shifts.paired ? shift[1] : 0;
    for (int64_t i = t->order - 1; i >= 0; i--) {
        const real *pivot = const_entry(t->entries, i, i);
        const real own_im = PARTS == 1 ? 0 : t->conjugate ? -pivot[PARTS - 1] : pivot[PARTS - 1];
        if (i > 0 && starts_pivot_2x2(t, i - 1) ? TYPED(is_singular_block)(t, --i, re, im)
                                                : pivot[0] == re && own_im == im)
            return i;
    }
    return -1;
}
