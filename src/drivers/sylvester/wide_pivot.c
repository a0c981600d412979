/* A pivot that is tiny or extreme, or whose unknowns pass the limit. */
#include "drivers/sylvester/tiled_equation.h"

/* Each step gains the digits of a double, and unknowns can differ by all of the range. */
enum { MOST_REFINEMENTS = 48 };

/* The system for up to four unknowns. Number p is in row p % rows and column p / rows of X. */
struct pivot_system {
    int order;
    struct wide_complex a[4][4];
    double balance[4]; /* a[p][q] 2^(balance[q] - balance[p]) has balanced blocks of L and M */
    struct wide_real largest, largest_balanced; /* of the entries of those blocks */
};

/* Step k of Gaussian elimination has its pivot in row[k] and column[k]. */
struct elimination {
    struct wide_complex lu[4][4];
    int row[4], column[4];
    bool raised;
};

/* Of those that are finite. */
static struct wide_real larger_size(struct wide_real a, struct wide_real b)
{
    return !isfinite(a.value) || (isfinite(b.value) && is_smaller(a, b)) ? b : a;
}

static struct wide_real times_power(struct wide_real a, double k)
{
    return wide_real_of(a.value, a.exponent + k);
}

static double balance_of(const struct triangle *t, int64_t row, int order)
{
    if (order == 1)
        return 0;
    const real above = *const_entry(t->entries, row, row + 1),
               below = *const_entry(t->entries, row + 1, row);
    const int64_t half = (magnitude(fabs((double)below)) - magnitude(fabs((double)above))) / 2;
    return below == 0 ? 0 : (double)half;
}

/* Whether two blocks in standard form have eigenvalues that cancel, which rounding could hide. */
static bool has_cancelling_pairs(const struct pivot_system *s)
{
    const struct wide_real l01 = s->a[0][1].re, l10 = s->a[1][0].re, m01 = s->a[0][2].re,
                           m10 = s->a[2][0].re;
    const struct wide_real of_l = real_product(l01, l10), of_m = real_product(m01, m10);
    const struct wide_real error_of_l = wide_real_of(
        fma(l01.value, l10.value, -l01.value * l10.value), l01.exponent + l10.exponent);
    const struct wide_real error_of_m = wide_real_of(
        fma(m01.value, m10.value, -m01.value * m10.value), m01.exponent + m10.exponent);
    bool cancels = real_sum(of_l, negated(of_m)).value == 0 &&
                   real_sum(error_of_l, negated(error_of_m)).value == 0;
    for (int p = 0; p < 4; p++)
        cancels &= is_wide_zero(s->a[p][p]);
    return cancels;
}

static void pose_pivot_system(struct pivot_system *s, const struct sylvester_tile *t,
                              struct pivot_place at)
{
    const struct wide_complex zero = as_complex(wide_real_of(0, 0));
    const double of_rows = balance_of(&t->l, at.row, at.rows),
                 of_columns = balance_of(&t->m, at.column, at.columns);
    s->order = at.rows * at.columns;
    s->largest = s->largest_balanced = zero.re;
    for (int p = 0; p < s->order; p++)
        s->balance[p] = (p % at.rows ? of_rows : 0) + (p >= at.rows ? of_columns : 0);
    for (int p = 0; p < s->order; p++) {
        for (int q = 0; q < s->order; q++) {
            const int i = p % at.rows, j = p / at.rows, k = q % at.rows, l = q / at.rows;
            const struct wide_complex of_l =
                j != l ? zero : wide_entry_of_t(&t->l, at.row + i, at.row + k);
            const struct wide_complex of_m =
                i != k ? zero : wide_entry_of_t(&t->m, at.column + j, at.column + l);
            const struct wide_real size =
                larger_size(larger_size(absolute(of_l.re), absolute(of_l.im)),
                            larger_size(absolute(of_m.re), absolute(of_m.im)));
            s->a[p][q] = t->sign > 0 ? wide_sum(of_l, of_m) : wide_difference(of_l, of_m);
            s->largest = larger_size(s->largest, size);
            s->largest_balanced =
                larger_size(s->largest_balanced, times_power(size, s->balance[q] - s->balance[p]));
        }
    }
}

static void interchange(int *list, int one, int other)
{
    const int kept = list[one];
    list[one] = list[other];
    list[other] = kept;
}

/* With complete pivoting, in the system as `balance` scales it. A pivot smaller than `least` there
 * is raised to it, and so is a lone one that equals it. */
static void factor_pivot_system(struct elimination *e, const struct pivot_system *s,
                                const double balance[4], struct wide_real least)
{
    memcpy(e->lu, s->a, sizeof e->lu);
    e->raised = false;
    for (int k = 0; k < s->order; k++)
        e->row[k] = e->column[k] = k;
    for (int k = 0; k < s->order; k++) {
        struct wide_real largest = wide_real_of(0, 0);
        int best_row = k, best_column = k;
        for (int i = k; i < s->order; i++) {
            for (int j = k; j < s->order; j++) {
                const int p = e->row[i], q = e->column[j];
                const struct wide_real size =
                    times_power(wide_size(e->lu[p][q]), balance[q] - balance[p]);
                if (is_smaller(largest, size)) {
                    largest = size;
                    best_row = i;
                    best_column = j;
                }
            }
        }
        interchange(e->row, k, best_row);
        interchange(e->column, k, best_column);
        const int p = e->row[k], q = e->column[k];
        if (is_smaller(largest, least) || (s->order == 1 && !is_smaller(least, largest))) {
            e->lu[p][q] = as_complex(least);
            e->raised = true;
        }
        for (const int *i = e->row + k + 1; i < e->row + s->order; i++) {
            e->lu[*i][q] = wide_quotient(e->lu[*i][q], e->lu[p][q]);
            for (const int *j = e->column + k + 1; j < e->column + s->order; j++)
                e->lu[*i][*j] =
                    wide_difference(e->lu[*i][*j], wide_product(e->lu[*i][q], e->lu[p][*j]));
        }
    }
}

/* x += inv(A) r. It overwrites r. */
static void add_solution(const struct elimination *e, int order, struct wide_complex r[4],
                         struct wide_complex x[4])
{
    for (int i = 1; i < order; i++)
        for (int k = 0; k < i; k++)
            r[e->row[i]] = wide_difference(
                r[e->row[i]], wide_product(e->lu[e->row[i]][e->column[k]], r[e->row[k]]));
    for (int i = order - 1; i >= 0; i--) {
        const int p = e->row[i], q = e->column[i];
        for (int k = i + 1; k < order; k++)
            r[p] = wide_difference(r[p], wide_product(e->lu[p][e->column[k]], r[e->row[k]]));
        r[p] = wide_quotient(r[p], e->lu[p][q]);
        x[q] = wide_sum(x[q], r[p]);
    }
}

/* r = b - A x. Returns whether that is more than a few roundoffs of the terms of any row. */
static bool has_residual(const struct pivot_system *s, const struct wide_complex b[4],
                         const struct wide_complex x[4], struct wide_complex r[4])
{
    bool any = false;
    for (ptrdiff_t p = 0; p < s->order; p++) {
        r[p] = b[p];
        struct wide_real terms = wide_size(r[p]);
        for (int q = 0; q < s->order; q++) {
            const struct wide_complex term = wide_product(s->a[p][q], x[q]);
            r[p] = wide_difference(r[p], term);
            terms = real_sum(terms, wide_size(term));
        }
        any |= is_smaller(times_power(terms, 4 - DIGITS), wide_size(r[p]));
    }
    return any;
}

/* What LAPACK compares the pivot with, beside its own entries. */
static struct wide_real norm_around(const struct sylvester_tile *t, const struct pivot_system *s,
                                    struct pivot_place at)
{
    const enum sylvester_routine routine = t->limits->routine;
    const real norm = s->order == 4 || routine >= LOCAL_TRSYL ? 0
                      : routine == TRSYL
                          ? t->limits->largest
                          : real_max(t->block_of_l[at.row], t->block_of_m[at.column]);
    return norm > 0 || s->largest.value != 0 ? wide_real_of((double)norm, 0)
           : t->limits->largest > 0          ? wide_real_of((double)t->limits->largest, 0)
                                             : wide_real_of(1, MIN_EXPONENT + 2 * DIGITS - 1);
}

/* Returns whether the system is nearly singular. A pivot that LAPACK would raise is reported, since
 * an unbalanced block may be what rounding has made of a defective eigenvalue. But it is raised
 * only if it is tiny even after balancing. */
static bool factor_for_routine(struct elimination *e, const struct pivot_system *s,
                               struct sylvester_tile *t, struct pivot_place at)
{
    const struct wide_real least_of_all = {2, (double)MAGNITUDE_OF_ZERO / 2};
    if (t->limits->routine == NATIVE_SYLVESTER) {
        factor_pivot_system(e, s, s->balance, least_of_all);
        t->outcome->singular |= e->raised || (s->order == 4 && has_cancelling_pairs(s));
        return e->raised;
    }
    const struct wide_real norm = norm_around(t, s, at);
    const struct wide_real bound = larger_size(norm, s->largest);
    struct elimination as_in_lapack;
    factor_pivot_system(&as_in_lapack, s, (const double[4]){0},
                        times_power(t->limits->sign_of_c < 0 ? negated(bound) : bound, 1 - DIGITS));
    t->outcome->raised |= as_in_lapack.raised;
    factor_pivot_system(
        e, s, s->balance,
        times_power(larger_size(norm, times_power(s->largest_balanced, 1)), 1 - DIGITS));
    if (!e->raised)
        return false;
    *e = as_in_lapack;
    return true;
}

/* How far to lower a tile whose unknowns have reached 2^peak. It stops at 0 if it can. */
static int64_t lowering_for(const struct sylvester_tile *t, int64_t peak)
{
    const int64_t room = t->limits->limit - peak, to_zero = -t->outcome->exponent;
    return room >= 0 ? 0 : to_zero <= room ? larger(to_zero, room - LONG_DROP) : room - SHORT_DROP;
}

void TYPED(divide_by_sylvester_pivot)(struct sylvester_tile *t, struct pivot_place at,
                                      struct wide_complex x[4])
{
    ASSUME(at.rows * at.columns >= 1 && at.rows * at.columns <= 4);
    struct pivot_system s;
    struct elimination e;
    struct wide_complex b[4], r[4];
    pose_pivot_system(&s, t, at);
    const bool is_raised = factor_for_routine(&e, &s, t, at);
    if (is_raised && t->limits->routine == INFINITE_TRSYL && s.order < 4) {
        for (int p = 0; p < s.order; p++)
            x[p] = wide_quotient(x[p], as_complex(wide_real_of(HUGE_VAL, 0)));
        return;
    }
    for (int p = 0; p < s.order; p++) {
        b[p] = r[p] = x[p];
        x[p] = as_complex(wide_real_of(0, 0));
    }
    const int steps = is_raised || s.order == 1 ? 1 : MOST_REFINEMENTS;
    for (int step = 0; step < steps && (step == 0 || has_residual(&s, b, x, r)); step++)
        add_solution(&e, s.order, r, x);
}

int64_t TYPED(solve_pivot_widely)(struct sylvester_tile *t, struct pivot_place at,
                                  real x[4 * PARTS])
{
    const int count = at.rows * at.columns;
    struct wide_complex solution[4];
    ASSUME(count >= 1 && count <= 4);
    for (ptrdiff_t p = 0; p < count; p++)
        solution[p] = wide_entry(x + p * PARTS, NULL, false);
    TYPED(divide_by_sylvester_pivot)(t, at, solution);

    int64_t peak = MAGNITUDE_OF_ZERO;
    for (int p = 0; p < count; p++)
        peak = larger(peak, magnitude_if_finite(solution[p]));
    const int64_t k = lowering_for(t, peak);
    struct tile_outcome *o = t->outcome;
    if (k != 0 && t->x.at)
        (void)measure_tile(o, t->l.order, t->m.order, t->x);
    if (!o->has_overflowed && peak - o->exponent > MAX_EXPONENT) {
        o->has_overflowed = true;
        o->exponent_before = o->exponent;
        o->smallest_before = o->smallest;
    }
    if (k != 0 && !is_high_enough_to_flush(o->exponent + k))
        set_flushing(false);
    for (ptrdiff_t p = 0; p < count; p++)
        store_narrowed(x + p * PARTS, solution[p], k);
    return k;
}
