/* Sylvester equations whose answer a sweep would lose to underflow, and pivots beside an infinity.
 */
#include "../support/equation.h"
#include "../support/tap.h"

#include <stdlib.h>

/* With B = 0 of order 1, and C as the vector. */
static struct equation shifted_system(const struct precision *p, int64_t order)
{
    return (struct equation){p,
                             {p, order, order, allocate(order * order, p->size)},
                             {p, 1, 1, allocate(1, p->size)},
                             BLATRS_NO_TRANS,
                             BLATRS_NO_TRANS,
                             1,
                             false,
                             allocate(order, p->size)};
}

static void set(const struct schur *t, int64_t i, int64_t j, number value)
{
    put(t->p, t->t, i + j * t->ldt, value);
}

/* It frees the solution. */
static bool starts_with(const struct precision *p, struct solution s, number expected)
{
    const number x = get(p, s.x, 0);
    free(s.x);
    return (s.exponent == 0 && x == expected) ||
           tap_fail("scale %La, and %La for %La", get_real(p, s.scale, 0), creall(x),
                    creall(expected));
}

/* Two tiny terms cancel exactly, and the rows above would amplify anything that they left. */
static bool keeps_cancellation(const struct precision *p)
{
    const int64_t step = p->is_single ? 19 : 48, least = p->lowest + p->digits;
    bool passed = true;
    for (int64_t order = 5; order < 70 && passed; order += 4) {
        struct equation e = shifted_system(p, order);
        for (int64_t i = 0; i < order; i++) {
            set(&e.a, i, i, i + 1 < order ? 0.5L : 1);
            if (i + 2 < order)
                set(&e.a, i, i + 1, scaled(1, step));
        }
        put(p, e.c, order - 3, scaled(1, least + step + 1));
        put(p, e.c, order - 2, scaled(1, least));
        put(p, e.c, order - 1, scaled(1, p->highest - 2));
        passed = starts_with(p, solve_equation_by(drop_in, "trsyl", &e), 0) &&
                 starts_with(p, solve_equation_by(drop_in, "trsyl3", &e), 0);
        const struct solution native = solve_equation(&e, 1);
        passed &= native.exponent == p->omega - p->highest + 2 && get(p, native.x, 0) == 0;
        free(native.x);
        free_equation(&e);
    }
    return passed;
}

/* The second entry underflows, and the first comes from it. The third is of any size. */
static bool crosses_valley(const struct precision *p)
{
    const int64_t far = p->highest * 3 / 4, given = -p->highest * 7 / 16;
    bool passed = true;
    for (int64_t third = -p->highest / 2; third <= p->highest / 2 && passed;
         third += p->highest / 16) {
        struct equation e = shifted_system(p, 3);
        set(&e.a, 0, 0, scaled(1, -far));
        set(&e.a, 0, 1, scaled(1, far));
        set(&e.a, 1, 1, scaled(1, far));
        set(&e.a, 2, 2, 1);
        put(p, e.c, 1, scaled(1, given));
        put(p, e.c, 2, scaled(1, third));
        passed = starts_with(p, solve_equation(&e, 1), -scaled(1, far + given));
        free_equation(&e);
    }
    return passed;
}

/* SciPy's sqrtm meets this for a matrix that has no root, and relies on the NaN. */
static bool raises_pivot_beside(const struct precision *p, long double flaw)
{
    struct equation e = shifted_system(p, 2);
    set(&e.a, 0, 1, flaw);
    put(p, e.c, 1, 3);
    const struct solution s = solve_equation_by(drop_in, "trsyl", &e);
    const bool passed = s.result == 1 && isnan(creall(get(p, s.x, 0))) &&
                        (get(p, s.x, 1) == 0) == (isinf(flaw) != 0);
    free(s.x);
    free_equation(&e);
    return passed;
}

/* Rows 0 and 1 are uncoupled. Row 2 comes from the last, whose own entry underflows. */
static bool keeps_entry_beside(const struct precision *p, number flaw)
{
    const int64_t step = 40, start = p->lowest + 14;
    struct equation e = shifted_system(p, 7);
    for (int64_t i = 0; i < 7; i++) {
        set(&e.a, i, i, i == 6 ? scaled(1, step) : 1);
        if (i >= 2 && i < 6)
            set(&e.a, i, i + 1, scaled(1, step));
    }
    put(p, e.c, 0, flaw);
    put(p, e.c, 1, scaled(1, p->omega - 10));
    put(p, e.c, 6, scaled(1, start));
    const struct solution s = solve_equation_by(drop_in, "trsyl", &e);
    const bool passed = get(p, s.x, 2) == scaled(1, start + 3 * step);
    free(s.x);
    free_equation(&e);
    return passed;
}

int main(void)
{
    EACH_PRECISION (p) {
        tap_ok(keeps_cancellation(p), "%c: tiny terms cancel beside a huge entry", p->letter);
        tap_ok(crosses_valley(p), "%c: a large entry comes from one that underflows", p->letter);
        if (!p->is_single) /* which promises only a roundoff of the largest entry */
            tap_ok(keeps_entry_beside(p, 1) && keeps_entry_beside(p, NAN),
                   "%c: a NaN in other rows hides no loss", p->letter);
        tap_ok(raises_pivot_beside(p, INFINITY) && raises_pivot_beside(p, NAN),
               "%c: a zero pivot becomes infinite only beside an infinity", p->letter);
    }
    return tap_done();
}
