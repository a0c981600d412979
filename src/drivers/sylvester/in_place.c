/* An equation with no memory at all: C is one tile, whose pivots are solved where they lie. */
#include "drivers/sylvester/tiled_equation.h"

static void scale_c(const struct sylvester *s, int sign, int64_t k)
{
    const struct scaling scaling = scaling_by(k);
    for (int64_t j = 0; j < s->m.order; j++) {
        for (int64_t i = 0; i < s->l.order; i++) {
            scale_entry(entry(s->c, i, j), scaling);
            for (int part = 0; part < PARTS; part++)
                entry(s->c, i, j)[part] *= (real)sign;
        }
    }
}

static void find_numerator(real *r, const struct sylvester *s, struct pivot_place at, int64_t i,
                           int64_t j)
{
    real of_m[PARTS] = {0};
    copy_entry(r, entry(s->c, i, j));
    for (int64_t k = 0; k < at.row; k++)
        subtract_entry_product(r, const_entry(s->l.entries, i, k), s->l.conjugate,
                               entry(s->c, k, j));
    for (int64_t k = 0; k < at.column; k++)
        subtract_entry_product(of_m, const_entry(s->m.entries, j, k), s->m.conjugate,
                               entry(s->c, i, k));
    for (int part = 0; part < PARTS; part++)
        r[part] += (real)s->sign * of_m[part];
}

void TYPED(solve_equation_in_place)(struct tiled_equation *e)
{
    const struct sylvester *s = e->s;
    struct tile_outcome outcome = {e->exponent};
    struct sylvester_tile tile = {s->l, s->m, s->sign, .limits = &e->limits, .outcome = &outcome};
    struct pivot_place at;
    scale_c(s, s->sign_of_c, e->exponent);
    for (at.column = 0; at.column < s->m.order; at.column += at.columns) {
        at.columns = 1 + starts_pivot_2x2(&s->m, at.column);
        for (at.row = 0; at.row < s->l.order; at.row += at.rows) {
            at.rows = 1 + starts_pivot_2x2(&s->l, at.row);
            real x[4 * PARTS];
            for (ptrdiff_t p = 0; p < (ptrdiff_t)at.rows * at.columns; p++)
                find_numerator(x + p * PARTS, s, at, at.row + p % at.rows, at.column + p / at.rows);
            const int64_t k = TYPED(solve_pivot_widely)(&tile, at, x);
            outcome.exponent += k;
            if (k != 0)
                scale_c(s, 1, k);
            for (ptrdiff_t p = 0; p < (ptrdiff_t)at.rows * at.columns; p++)
                copy_entry(entry(s->c, at.row + p % at.rows, at.column + p / at.rows),
                           x + p * PARTS);
        }
    }
    outcome.largest = range_of_entries(s->l.order, s->m.order, as_const(s->c)).largest;
    forget_outcomes(e);
    include_outcome(e, &outcome);
    scale_c(s, 1, exponent_of_answer(e) - outcome.exponent);
}
