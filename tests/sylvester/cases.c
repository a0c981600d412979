/* Sylvester equations with known answers. */
#include "../support/equation.h"
#include "../support/tap.h"

#include <stdlib.h>

static struct equation zero_equation(const struct precision *p, int64_t m, int64_t n)
{
    return (struct equation){p,
                             {p, m, m, allocate(m * m, p->size)},
                             {p, n, n, allocate(n * n, p->size)},
                             BLATRS_NO_TRANS,
                             BLATRS_NO_TRANS,
                             1,
                             false,
                             allocate(m * n, p->size)};
}

static void set(const struct schur *t, int64_t i, int64_t j, number value)
{
    put(t->p, t->t, i + j * t->ldt, value);
}

static void set_diagonal(const struct schur *t, number value)
{
    for (int64_t i = 0; i < t->order; i++)
        set(t, i, i, value);
}

static bool has_entry(const struct precision *p, struct solution s, int64_t k, number expected,
                      long double tolerance)
{
    const number x = get(p, s.x, k);
    free(s.x);
    return (s.result == 0 && s.exponent == 0 &&
            size_of(x - expected) <= tolerance * size_of(expected)) ||
           tap_fail("result %d, scale %La, and %La%+Lai for %La", s.result, get_real(p, s.scale, 0),
                    creall(x), cimagl(x), creall(expected));
}

static bool has_entry_in_drop_in(const struct equation *e, int64_t k, number expected,
                                 long double tolerance)
{
    return has_entry(e->p, solve_equation_by(drop_in, "trsyl", e), k, expected, tolerance) &&
           has_entry(e->p, solve_equation_by(drop_in, "trsyl3", e), k, expected, tolerance);
}

static bool passes_and_ends(struct equation *e, bool passed)
{
    passed = passed && passes_equation(e);
    free_equation(e);
    return passed;
}

/* a x + x conj(a) = 1 */
static bool huge_parts_cancel(const struct precision *p)
{
    const int k = p->is_single ? 70 : 540;
    struct equation e = zero_equation(p, 1, 1);
    set_diagonal(&e.a, make_number(scaled(1, -k), scaled(1, k)));
    set_diagonal(&e.b, make_number(scaled(1, -k), -scaled(1, k)));
    put(p, e.c, 0, 1);
    return passes_and_ends(&e, has_entry(p, solve_equation(&e, 1), 0, scaled(1, k - 1), 0));
}

static bool subnormal_part_of_diagonal(const struct precision *p)
{
    const long double least_normal = scaled(p->smallest, p->digits - 1);
    const number d = make_number(least_normal, least_normal / 2);
    struct equation e = zero_equation(p, 33, 1);
    set_diagonal(&e.a, d);
    for (int64_t i = 0; i < e.a.order; i++)
        put(p, e.c, i, d);
    return passes_and_ends(&e, has_entry(p, solve_equation(&e, 1), 32, 1, 0));
}

/* A X + X A^T = -I for a slow oscillator beside a fast decay. Only a real one is a block. */
static bool stiff_lyapunov_equation(const struct precision *p)
{
    const long double damping = p->is_single ? 1e-3L : 1e-7L, rate = p->is_single ? 1e6L : 1e10L;
    struct equation e = zero_equation(p, 3, 3);
    e.transb = BLATRS_CONJ_TRANS;
    for (const struct schur *t = &e.a; t; t = t == &e.a ? &e.b : NULL) {
        set_diagonal(t, -damping);
        set(t, 0, 1, !p->is_complex);
        set(t, 1, 0, -!p->is_complex);
        set(t, 2, 2, -rate);
    }
    for (int64_t i = 0; i < 3; i++)
        put(p, e.c, 4 * i, -1);
    const long double tolerance = p->is_single ? 1e-3L : 1e-8L;
    return passes_and_ends(
        &e, has_entry(p, solve_equation(&e, 1), 0, 0.5L / damping, tolerance) &&
                (p->is_complex || has_entry_in_drop_in(&e, 0, 0.5L / damping, tolerance)));
}

/* X = C / 2, with entries at both ends of the range. */
static bool representable_solution(const struct precision *p)
{
    bool passed = true;
    for (int k = 0; k < 70 && passed; k += 3) {
        struct equation e = zero_equation(p, 2, 1);
        set_diagonal(&e.a, 1);
        set_diagonal(&e.b, 1);
        put(p, e.c, 0, scaled(p->largest, -k));
        put(p, e.c, 1, scaled(3 * p->smallest, k + 1));
        passed = passes_and_ends(&e, has_entry_in_drop_in(&e, 0, get(p, e.c, 0) / 2, 0) &&
                                         has_entry_in_drop_in(&e, 1, get(p, e.c, 1) / 2, 0));
    }
    return passed;
}

/* [0 a; -bc 0] and [0 ab; -c 0] have the same eigenvalues, which are opposite. */
static bool these_pairs_cancel(const struct precision *p, int a, int b, int c)
{
    struct equation e = zero_equation(p, 2, 2);
    for (int k = 0; k < 2; k++) {
        set(&e.a, k, p->is_complex ? k : 1 - k, p->is_complex ? 3 * I : k == 0 ? a : -b * c);
        set(&e.b, k, p->is_complex ? k : 1 - k, p->is_complex ? -3 * I : k == 0 ? a * b : -c);
        put(p, e.c, k, 1);
    }
    const struct solution native = solve_equation(&e, 1),
                          raised = solve_equation_by(drop_in, "trsyl", &e);
    free(native.x);
    free(raised.x);
    return passes_and_ends(&e, native.result == BLATRS_SINGULAR && raised.result == 1);
}

static bool pairs_cancel(const struct precision *p)
{
    bool passed = true;
    for (int k = 0; k < 1500 && passed; k++)
        passed = these_pairs_cancel(p, 1 + k % 53 * 2, 3 + k % 101 * 2, 1 + k % 59 * 2);
    return passed;
}

/* a x - x (a - gap) = c, where a x overflows. LAPACK scales x if the gap is under 1. */
static bool close_eigenvalues(const struct precision *p)
{
    const long double a = scaled(1, p->digits - 6), c = scaled(1, p->highest - 8);
    bool passed = true;
    for (int quarters = 0; quarters <= 4 && passed; quarters++) {
        struct equation e = zero_equation(p, 1, 1);
        set_diagonal(&e.a, a);
        set_diagonal(&e.b, quarters / 4.0L - a);
        put(p, e.c, 0, c);
        const struct solution s = solve_equation_by(drop_in, "trsyl", &e);
        const long double x = size_of(get(p, s.x, 0));
        free(s.x);
        passed = passes_and_ends(&e, quarters == 4 ? x == c : x > 0 && a * x <= p->largest);
    }
    return passed;
}

/* The pivot is raised to more than 1, so LAPACK does not scale. */
static bool huge_eigenvalues_cancel(const struct precision *p)
{
    struct equation e = zero_equation(p, 1, 1);
    set_diagonal(&e.a, scaled(1, p->digits + 4));
    set_diagonal(&e.b, -scaled(1, p->digits + 4));
    put(p, e.c, 0, p->largest);
    const struct solution s = solve_equation_by(drop_in, "trsyl", &e);
    free(s.x);
    return passes_and_ends(&e, s.result == 1 && s.exponent == 0);
}

/* a x - x b = c, where a is an ulp more than b. With more columns than rows, it is transposed. */
static bool raised_pivot_is_positive(const struct precision *p)
{
    struct equation e = zero_equation(p, 1, 2);
    e.sign = -1;
    set_diagonal(&e.a, 1 + 2 * p->roundoff);
    set(&e.b, 0, 0, 1);
    set(&e.b, 1, 1, 4);
    put(p, e.c, 0, 1);
    const struct solution s = solve_equation_by(drop_in, "trsyl", &e);
    const number x = get(p, s.x, 0);
    free(s.x);
    return passes_and_ends(&e, s.result == 1 && x == 1 / (8 * p->roundoff));
}

static bool has_info(const struct equation *e, const char *name, int info)
{
    const struct solution s = solve_equation_by(drop_in, name, e);
    free(s.x);
    return s.result == info || tap_fail("?%s gives INFO = %d", name, s.result);
}

/* The Schur form of a nilpotent matrix, as rounding leaves it. */
static bool defective_eigenvalue(const struct precision *p)
{
    struct equation e = zero_equation(p, 2, 2);
    e.transb = BLATRS_CONJ_TRANS;
    for (const struct schur *t = &e.a; t; t = t == &e.a ? &e.b : NULL) {
        set_diagonal(t, p->roundoff / 8);
        set(t, 0, 1, 1);
        set(t, 1, 0, p->is_complex ? 0 : -p->roundoff / 8);
    }
    put(p, e.c, 0, -1);
    put(p, e.c, 3, -1);
    return passes_and_ends(&e, has_info(&e, "trsyl", 1));
}

/* ?trsyl3 compares a pivot with its own blocks, which have 48 or 24 rows. A pair that crosses the
 * edge stays in the first. */
static bool eigenvalue_near_zero(const struct precision *p)
{
    const int64_t block = p->is_complex ? 24 : 48, n = block + 3;
    bool passed = true;
    for (int variant = 0; variant < 8 && passed; variant++) {
        const bool in_last_block = variant & 1;
        struct equation e = zero_equation(p, n, n);
        e.transa = variant & 2 ? BLATRS_CONJ_TRANS : BLATRS_NO_TRANS;
        e.transb = variant & 4 ? BLATRS_CONJ_TRANS : BLATRS_NO_TRANS;
        for (const struct schur *t = &e.a; t; t = t == &e.a ? &e.b : NULL) {
            for (int64_t i = 0; i < n; i++)
                set(t, i, i, i < block + !p->is_complex ? -1 : -sqrtl(p->roundoff));
            set(t, block - 1, block, !p->is_complex);
            set(t, block, block - 1, -!p->is_complex);
            set(t, in_last_block ? n - 1 : 0, in_last_block ? n - 1 : 0, p->roundoff / 8);
        }
        passed = has_info(&e, "trsyl", 1) && has_info(&e, "trsyl3", !in_last_block);
        free_equation(&e);
    }
    return passed;
}

/* Beside a huge entry of C, a tiny one is not raised. */
static bool subnormal_numerator(const struct precision *p)
{
    const int k = p->highest / 4;
    struct equation e = zero_equation(p, 2, 1);
    set_diagonal(&e.a, scaled_number(make_number(1, 0.5L), -k));
    put(p, e.c, 0, p->smallest);
    put(p, e.c, 1, scaled(1, 2 * (int64_t)k));
    const number x = scaled_number(p->is_complex ? make_number(0.8L, -0.4L) : 1, p->lowest + k);
    return passes_and_ends(&e, has_entry_in_drop_in(&e, 0, x, 4 * p->roundoff));
}

/* [d 0; d d] is no standard block, but LAPACK takes it. It is tiny, so wide arithmetic gets it. */
static bool lower_triangular_block(const struct precision *p)
{
    const long double d = scaled(p->smallest, p->digits);
    struct equation e = zero_equation(p, 2, 1);
    set_diagonal(&e.a, d);
    set(&e.a, 1, 0, p->is_complex ? 0 : d);
    put(p, e.c, 0, d);
    put(p, e.c, 1, 3 * d);
    const bool passed = has_entry_in_drop_in(&e, 1, p->is_complex ? 3 : 2, 0);
    free_equation(&e);
    return passed;
}

/* The eigenvalues 1 + i and 1 - i are far from -1, though LAPACK raises a pivot of this block. */
static bool unbalanced_pair(const struct precision *p)
{
    const long double large = scaled(1, 2 * (int64_t)p->digits);
    struct equation e = zero_equation(p, 2, 1);
    set_diagonal(&e.a, 1);
    set_diagonal(&e.b, 1);
    set(&e.a, 0, 1, p->is_complex ? 1 : large);
    set(&e.a, 1, 0, p->is_complex ? 0 : -1 / large);
    put(p, e.c, 0, 5);
    const number expected = p->is_complex ? 2.5L : 2;
    struct solution s = solve_equation(&e, 1);
    return passes_and_ends(&e, has_entry(p, s, 0, expected, 8 * p->roundoff));
}

/* x1 underflows, and x0 = -x1 large / tiny is so large that its product with |A| would overflow. */
static bool largest_entry_from_underflow(const struct precision *p)
{
    const long double large = scaled(1, p->highest * 3 / 4);
    struct equation e = zero_equation(p, 2, 1);
    set(&e.a, 0, 0, 1 / large);
    set(&e.a, 0, 1, large);
    set(&e.a, 1, 1, large);
    put(p, e.c, 1, scaled(1, -p->highest * 7 / 16));
    const number expected = -large * get(p, e.c, 1);
    return passes_and_ends(&e, has_entry(p, solve_equation(&e, 1), 0, expected, 0));
}

/* A huge entry elsewhere scales down two small terms that cancel, and a chain amplifies whatever is
 * left of them. At last that would overflow. */
static bool cancellation_beside_huge_entry(const struct precision *p)
{
    const long double pivot = scaled(1, p->highest / 8), growth = scaled(1, p->digits - 4),
                      small = scaled(1, 4 - p->highest);
    bool passed = true;
    for (int64_t order = 5; order < 50 && passed; order += 2) {
        struct equation e = zero_equation(p, order, 1);
        set_diagonal(&e.a, pivot);
        for (int64_t i = 0; i + 2 < order; i++)
            set(&e.a, i, i + 1, pivot * growth);
        put(p, e.c, order - 3, small * pivot * growth);
        put(p, e.c, order - 2, small * pivot);
        put(p, e.c, order - 1, p->largest / 4);
        passed = passes_and_ends(&e, has_entry_in_drop_in(&e, 0, 0, 0) &&
                                         has_entry_in_drop_in(&e, order - 2, small, 0));
    }
    return passed;
}

int main(void)
{
    static const struct {
        const char *name;
        bool (*passes)(const struct precision *p);
    } cases[] = {{"huge parts that cancel", huge_parts_cancel},
                 {"a subnormal part on the diagonal", subnormal_part_of_diagonal},
                 {"a stiff Lyapunov equation", stiff_lyapunov_equation},
                 {"SCALE is 1 whenever X is representable", representable_solution},
                 {"pairs that cancel exactly", pairs_cancel},
                 {"close eigenvalues leave room for a residual", close_eigenvalues},
                 {"huge eigenvalues that cancel", huge_eigenvalues_cancel},
                 {"a defective eigenvalue is reported", defective_eigenvalue},
                 {"an eigenvalue near zero is reported", eigenvalue_near_zero},
                 {"the largest entry comes from one that underflows", largest_entry_from_underflow},
                 {"small terms cancel beside a huge entry", cancellation_beside_huge_entry},
                 {"a subnormal numerator", subnormal_numerator},
                 {"a lower triangular block", lower_triangular_block},
                 {"a raised pivot is positive", raised_pivot_is_positive},
                 {"an unbalanced pair", unbalanced_pair}};
    EACH_PRECISION (p)
        for (int i = 0; i < COUNT(cases); i++)
            tap_ok(cases[i].passes(p), "%c: %s", p->letter, cases[i].name);
    return tap_done();
}
