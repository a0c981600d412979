/* Solves without a scale, on NaN, infinities and zero pivots. */
#include "../support/latrs.h"
#include "../support/tap.h"
#include "../support/trial.h"

/* With 1 on the diagonal and negative entries beside it, so that infinities never cancel. */
static struct trial m_matrix_trial(const struct precision *p, enum routine_kind routine,
                                   int variant, int64_t order, int64_t columns)
{
    bool cholesky = false;
    const struct variant v = routine >= FACTORS ? variant_for(BAND_FACTORS, variant, &cholesky)
                                                : lapack_variant(variant % 6);
    struct trial t = {new_system(p, v, order, columns, 0), .has_factors = routine >= FACTORS,
                      .unscaled = true};
    if (t.has_factors)
        t.product = new_product(&t.s, cholesky);
    if (t.product.pivots)
        set_triangle(&t.product.second, 1, -1 / (long double)order);
    set_triangle(&t.s, 1, -1 / (long double)order);
    set_all_b(&t.s, 1);
    return t;
}

static void store_bands(struct trial *t, enum routine_kind routine)
{
    if (routine == BAND)
        make_banded(&t->s, 2, 0);
    if (routine == BAND_FACTORS)
        make_band_factors(&t->s, &t->product, 2, 1);
}

static bool passes_and_ends(struct trial *t, enum routine_kind routine, bool passed)
{
    uint64_t random = (uint64_t)routine;
    passed = passed && passes_trial(t, 2, 3, &random);
    free_trial(t);
    return passed;
}

/* Only the first column has anything but zeros to multiply the NaN by. */
static bool nan_among_skipped_zeros(const struct precision *p, enum routine_kind routine,
                                    int variant)
{
    struct trial t = m_matrix_trial(p, routine, variant, 130, 100);
    set_all_b(&t.s, 0);
    for (int64_t column = 0; column < t.s.columns; column++)
        set_b(&t.s, column == 0 ? 0 : 120, column, 1);
    set_coefficient(&t.s, variant % 2, 0, NAN);
    store_bands(&t, routine);
    return passes_and_ends(&t, routine, true);
}

/* The unknown of an infinite pivot is zero, and the rest are as if it were not there. */
static bool infinite_pivot(const struct precision *p, enum routine_kind routine, int variant)
{
    struct trial t = m_matrix_trial(p, routine, variant, 2 + variant / 2 * 20, 3);
    const bool in_second = t.s.v.diag == BLATRS_UNIT;
    const struct system *with_pivots = in_second ? &t.product.second : &t.s;
    set_coefficient(with_pivots, 0, 0, make_number(INFINITY, 1));
    store_bands(&t, routine);
    struct answer answer = solve_by_lapack(drop_in, &t);
    const int64_t last = t.s.order - 1;
    const number next = solution(&t.s, &answer, in_second ? last - 1 : 1, 2);
    const bool passed = t.has_factors && !in_second
                            ? is_finite(solution(&t.s, &answer, 0, 2)) && is_finite(next)
                            : solution(&t.s, &answer, in_second ? last : 0, 2) == 0 &&
                                  (in_second ? is_finite(next) : next == 1);
    free_answer(&answer);
    return passes_and_ends(&t, routine, passed);
}

/* In real arithmetic every row from the infinity on is one of the same sign. */
static bool infinities_spread(const struct precision *p, enum routine_kind routine, int variant)
{
    struct trial t = m_matrix_trial(p, routine, variant, 40, 6);
    for (int64_t column = 1; column < t.s.columns; column++)
        set_b(&t.s, column < 4 ? 3 : 35, column, column % 2 ? INFINITY : -INFINITY);
    store_bands(&t, routine);
    struct answer answer = solve_by_lapack(drop_in, &t);
    bool passed = is_finite(solution(&t.s, &answer, 39, 0));
    for (int64_t column = 1; column < t.s.columns; column++) {
        const number x = solution(&t.s, &answer, 39, column);
        passed &= p->is_complex ? !is_finite(x) : x == (column % 2 ? INFINITY : -INFINITY);
    }
    free_answer(&answer);
    return passes_and_ends(&t, routine, passed);
}

/* The second factor solves 20 rows before it comes to its flaw. */
static bool zero_pivot_of_u(const struct precision *p, enum routine_kind routine, int variant)
{
    struct trial t = m_matrix_trial(p, routine < FACTORS ? FACTORS : routine, variant, 70, 9);
    set_coefficient(t.s.v.diag == BLATRS_UNIT ? &t.product.second : &t.s, 20, 20, 0);
    store_bands(&t, routine < FACTORS ? FACTORS : routine);
    return passes_and_ends(&t, routine, true);
}

int main(void)
{
    static const struct {
        const char *name;
        bool (*passes)(const struct precision *p, enum routine_kind routine, int variant);
    } cases[] = {{"a NaN among skipped zeros", nan_among_skipped_zeros},
                 {"an infinite pivot", infinite_pivot},
                 {"infinities that never cancel", infinities_spread},
                 {"a zero pivot of a factor", zero_pivot_of_u}};
    static const enum routine_kind routines[] = {TRIANGLE, BAND, FACTORS, BAND_FACTORS};
    EACH_PRECISION (p) {
        for (int i = 0; i < COUNT(cases); i++) {
            bool passed = true;
            for (int k = 0; k < 5 * COUNT(routines) && passed; k++)
                passed = cases[i].passes(p, routines[k / 5], k % 5) ||
                         tap_fail("routine %d, variant %d", routines[k / 5], k % 5);
            tap_ok(passed, "%c: %s", p->letter, cases[i].name);
        }
    }
    return tap_done();
}
