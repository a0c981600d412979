/* Systems with known answers, each of a kind that some solver gets wrong. Rows are numbered in the
 * order of substitution, so the last row here is the first of an upper triangle. */
#include "../support/oracle.h"
#include "../support/tap.h"

#include <inttypes.h>

static bool expect_entry(const struct system *s, const struct answer *answer, int64_t i,
                         number expected, int64_t exponent, long double tolerance)
{
    for (int64_t column = 0; column < s->columns; column++) {
        const number x = solution(s, answer, i, column);
        if (!(size_of(x - expected) <= tolerance * size_of(expected)) ||
            answer->exponent[column] != exponent) {
            describe_system(s);
            return tap_fail("x[%" PRId64 "] is %La%+Lai with exponent %" PRId64
                            ", expected %La%+Lai with %" PRId64,
                            i, creall(x), cimagl(x), answer->exponent[column], creall(expected),
                            cimagl(expected), exponent);
        }
    }
    return true;
}

/* Checks the promises, and that every column starts with `count` given entries. */
static bool expect(const struct system *s, int64_t count, const number *expected, int64_t exponent)
{
    struct answer answer = solve(s, 0);
    bool passed = keeps_promises(s, &answer);
    for (int64_t i = 0; i < count && passed; i++)
        passed = expect_entry(s, &answer, i, expected[i], exponent, 0);
    free_answer(&answer);
    return passed;
}

static void set_row_of_b(const struct system *s, int64_t i, number value)
{
    for (int64_t column = 0; column < s->columns; column++)
        set_b(s, i, column, value);
}

static bool all_largest(const struct system *s)
{
    set_triangle(s, s->p->largest, s->p->largest);
    set_all_b(s, s->p->largest);
    set_row_of_b(s, 1, 0);
    return expect(s, 3, (number[]){1, -1, 1}, 0);
}

static bool subnormal_identity(const struct system *s)
{
    set_triangle(s, s->p->smallest, 0);
    set_all_b(s, s->p->smallest);
    return expect(s, 3, (number[]){1, 1, 1}, 0);
}

static bool subnormal_products(const struct system *s)
{
    set_triangle(s, 4 * s->p->smallest, s->p->smallest);
    set_all_b(s, s->p->smallest);
    return expect(s, 3, (number[]){1.0 / 4, 3.0 / 16, 9.0 / 64}, 0);
}

static bool extreme_quotients(const struct system *s)
{
    const long double sizes[] = {s->p->largest, s->p->smallest, 3 * s->p->smallest, 49};
    bool passed = true;
    for (int i = 0; i < COUNT(sizes) && passed; i++) {
        set_triangle(s, make_number(sizes[i], sizes[i]), 0);
        set_all_b(s, make_number(sizes[i], sizes[i]));
        passed = expect(s, 1, (number[]){1}, 0);
    }
    return passed;
}

static bool overflowing_quotient(const struct system *s)
{
    const int k = s->p->is_single ? 120 : 1000;
    set_triangle(s, scaled(1, -k), 0);
    set_all_b(s, scaled(1, k));
    return expect(s, 1, (number[]){scaled(1, s->p->omega)}, s->p->is_single ? -137 : -1030);
}

static bool at_omega(const struct system *s)
{
    const long double omega = scaled(1, s->p->omega), above = omega * (1 + 2 * s->p->roundoff);
    set_triangle(s, 1, 0);
    set_all_b(s, omega);
    const bool fits = expect(s, 1, (number[]){omega}, 0);
    set_all_b(s, above);
    return fits && expect(s, 1, (number[]){above / 2}, -1);
}

/* The second product overflows, yet the solution fits, and its tiny last entry must survive. */
static bool overflow_on_the_way(const struct system *s)
{
    const long double big = scaled(1, s->p->omega - 1);
    set_triangle(s, 1, 0);
    set_coefficient(s, 1, 0, big);
    set_coefficient(s, 1, 1, big);
    set_all_b(s, 0);
    set_row_of_b(s, 0, big);
    set_row_of_b(s, 2, 1 / big);
    return expect(s, 3, (number[]){big, -big, 1 / big}, 0);
}

/* Two last rows make the scaling take the first ones from the top of the range to the bottom. */
static bool across_the_range(const struct system *s)
{
    const struct precision *p = s->p;
    set_triangle(s, 1, 0);
    set_coefficient(s, s->order - 2, s->order - 2, p->smallest);
    set_coefficient(s, s->order - 1, s->order - 2, -scaled(1, p->omega));
    set_all_b(s, scaled(1, p->highest - 1));
    return expect(s, 1, (number[]){p->smallest}, p->lowest - (p->highest - 1));
}

static bool one_zero_pivot(const struct system *s)
{
    set_triangle(s, 1, 0);
    set_coefficient(s, 49, 49, 0);
    set_all_b(s, 1);
    return expect(s, 100, (number[100]){[49] = 1}, BLATRS_EXPONENT_SINGULAR);
}

static bool zero_diagonal(const struct system *s)
{
    set_triangle(s, 0, 1);
    set_all_b(s, 1);
    for (int64_t i = 0; i < s->order; i++)
        set_b(s, i, s->columns - 1, 0);
    return expect(s, 3, (number[]){0, 0, 1}, BLATRS_EXPONENT_SINGULAR);
}

static bool overflowing_null_vector(const struct system *s)
{
    set_triangle(s, 1, -0x1p100);
    set_coefficient(s, 1, 1, 0);
    set_all_b(s, 1);
    return expect(s, 1, (number[]){0}, BLATRS_EXPONENT_SINGULAR);
}

/* x falls to twice the exponent of the least normal number, and climbs back to 1 exactly. */
static bool valley(const struct system *s)
{
    const int64_t slope = s->p->is_single ? 3 : 20, last = s->order - 1;
    set_triangle(s, 1, 0);
    for (int64_t i = 1; i <= last; i++)
        set_coefficient(s, i, i - 1, -scaled(1, i <= last / 2 ? -slope : slope));
    set_all_b(s, 0);
    set_row_of_b(s, 0, 1);
    struct answer answer = solve(s, 0);
    const bool passed = keeps_promises(s, &answer) && expect_entry(s, &answer, last, 1, 0, 0);
    free_answer(&answer);
    return passed;
}

/* No column has anything to multiply the fault by: before its one entry, or after it dies out. */
static bool fault_among_zeros(const struct system *s)
{
    const int64_t n = s->order,
                  places[][2] = {{70, 2}, {n - 1, 3}, {n - 2, n - 70}, {n - 1, n - 1}, {5, 5}};
    bool passed = true;
    for (int i = 0; i < 2 * COUNT(places) && passed; i++) {
        const int64_t *at = places[i / 2];
        set_triangle(s, 1, 0);
        set_coefficient(s, at[0], at[1], i % 2 && at[0] == at[1] ? 0 : i % 2 ? INFINITY : NAN);
        set_all_b(s, 0);
        set_row_of_b(s, n / 2, 1);
        passed = expect(s, 0, NULL, 0);
    }
    return passed;
}

static bool empty(const struct system *s)
{
    return expect(s, 0, NULL, 0);
}

static bool nonfinite(const struct system *s)
{
    const bool all_nan = expect(s, 0, NULL, 0);
    set_triangle(s, 1, 0);
    set_coefficient(s, 5, 5, INFINITY);
    set_all_b(s, 0);
    return all_nan && expect(s, 0, NULL, 0);
}

/* x[0] is too small to hold beside x[2], which overflows in the same tile, but x[40] needs it. */
static bool valley_beside_overflow(const struct system *s)
{
    const long double omega = scaled(1, s->p->omega);
    const int64_t rows[] = {1, 40};
    set_triangle(s, 1, 0);
    for (int i = 0; i < COUNT(rows); i++) {
        set_coefficient(s, rows[i], 0, -omega);
        set_coefficient(s, rows[i], rows[i], 1 / omega);
    }
    set_coefficient(s, 2, 1, -omega);
    set_all_b(s, 0);
    set_row_of_b(s, 0, 1);
    return expect(s, 3, (number[]){0, 1, omega}, -2 * (int64_t)s->p->omega);
}

static const struct known_case {
    const char *name;
    int64_t order;
    bool (*check)(const struct system *s);
} cases[] = {
    {"every entry the largest number", 3, all_largest},
    {"a subnormal diagonal", 3, subnormal_identity},
    {"products below the subnormals", 3, subnormal_products},
    {"a number divided by itself", 1, extreme_quotients},
    {"a quotient far past overflow", 1, overflowing_quotient},
    {"Omega fits, and the next number does not", 1, at_omega},
    {"an overflow on the way to a solution that fits", 3, overflow_on_the_way},
    {"scaling from the largest power to the smallest", 66, across_the_range},
    {"one zero pivot", 100, one_zero_pivot},
    {"a zero diagonal, and a zero column", 3, zero_diagonal},
    {"a null vector that overflows", 30, overflowing_null_vector},
    {"a valley", 201, valley},
    {"a valley beside an overflow", 41, valley_beside_overflow},
    {"NaN or a zero pivot where zeros are skipped", 200, fault_among_zeros},
    {"order 0", 0, empty},
    {"all NaN, and infinity on the diagonal", 70, nonfinite},
};

static bool in_every_variant(const struct precision *p, const struct known_case *known)
{
    static const int64_t widths[] = {1, 2, 33};
    bool passed = true;
    for (int i = 0; i < NON_UNIT_VARIANTS * COUNT(widths) && passed; i++) {
        struct system s = new_system(p, variant_number(i % NON_UNIT_VARIANTS), known->order,
                                     widths[i / NON_UNIT_VARIANTS], 1);
        passed = known->check(&s);
        free_system(&s);
    }
    return passed;
}

/* 1 on the diagonal, -1 beside it and b = 1 give x[i] = 2^i. The partial sums are rounded. In
 * double precision they round to that exactly, and in single to within an ulp. */
static bool doubling(const struct precision *p, int variant, int64_t order, int64_t exponent)
{
    const int64_t widths[] = {1, 3, 1824 / p->size}; /* the last is enough for gemm */
    const int64_t expected = exponent + p->omega - 970;
    const long double tolerance = p->is_single ? 2 * p->roundoff : 0;
    bool passed = true;
    for (int i = 0; i < COUNT(widths) && passed; i++) {
        struct system s = new_system(p, variant_number(variant), order, widths[i], 0);
        set_triangle(&s, 1, -1);
        set_all_b(&s, 1);
        struct answer answer = solve(&s, 0);
        passed = answer.result == BLATRS_OK &&
                 get_real(p, answer.scale, 0) == (expected < p->lowest ? 0 : scaled(1, expected));
        for (int64_t row = order - 1; row + expected >= p->lowest && row >= 0 && passed; row--)
            passed = expect_entry(&s, &answer, row, scaled(1, row + expected), expected, tolerance);
        free_answer(&answer);
        free_system(&s);
    }
    return passed;
}

/* A = [1 2i; . 1+i] and b = (2, 2), worked by hand, so that the oracle's own reading of the flags
 * is not the only one. */
static bool conjugates(blatrs_layout layout, blatrs_side side, blatrs_trans trans,
                       double complex x0, double complex x1)
{
    const double complex a[] = {1, 2 * I, 2 * I, 1 + I};
    double complex b[] = {2, 2};
    const int64_t m = side == BLATRS_LEFT ? 2 : 1, n = 3 - m;
    double scale;
    return blatrs_zsolve(layout, side, BLATRS_UPPER, trans, BLATRS_NON_UNIT, m, n, a, 2, b,
                         layout == BLATRS_COL_MAJOR ? m : n, &scale, NULL, NULL) == BLATRS_OK &&
           b[0] == x0 && b[1] == x1;
}

/* Whether a -0 lasts depends on what is skipped, and on how threads cut the panels, so none may. */
static bool loses_signs_of_zeros(const struct precision *p)
{
    struct system s = new_system(p, variant_number(0), 257, 452, 0);
    set_triangle(&s, 1, 0);
    set_all_b(&s, 1);
    set_row_of_b(&s, s.order - 1, make_number(-0.0L, -0.0L));
    struct answer answer = solve(&s, 0);
    bool passed = keeps_promises(&s, &answer);
    for (int64_t column = 0; column < s.columns; column++) {
        const number x = solution(&s, &answer, s.order - 1, column);
        passed &= !signbit(creall(x)) && !signbit(cimagl(x));
    }
    free_answer(&answer);
    free_system(&s);
    return passed;
}

/* Results may be flushed, but no entry of A, not even on its way into a packed block. */
static bool keeps_subnormal_entries(const struct precision *p, int variant)
{
    struct system s = new_system(p, variant_number(variant), 279, 452, 0);
    set_triangle(&s, 1, 0);
    for (int64_t row = 1; row < s.order; row++)
        set_coefficient(&s, row, 0, -p->smallest);
    set_all_b(&s, 0);
    set_row_of_b(&s, 0, 0x1p40L);
    struct answer answer = solve(&s, 0);
    bool passed = true;
    for (int64_t row = 1; row < s.order && passed; row++)
        passed = expect_entry(&s, &answer, row, 0x1p40L * p->smallest, 0, 0);
    free_answer(&answer);
    free_system(&s);
    return passed;
}

int main(void)
{
    EACH_PRECISION (p) {
        for (int i = 0; i < COUNT(cases); i++)
            tap_ok(in_every_variant(p, &cases[i]), "%c: %s", p->letter, cases[i].name);
        tap_ok(doubling(p, 0, 1100, -129) && doubling(p, 1, 1100, -129) &&
                   doubling(p, 2, 1100, -129) && doubling(p, 3, 1100, -129),
               "%c: doubling 1100 times", p->letter);
        tap_ok(doubling(p, 0, 2000, -1029), "%c: doubling 2000 times", p->letter);
        tap_ok(doubling(p, 0, 2200, -1229), "%c: doubling until the scale underflows", p->letter);
        tap_ok(loses_signs_of_zeros(p), "%c: zeros lose their signs", p->letter);
        tap_ok(keeps_subnormal_entries(p, 0) && keeps_subnormal_entries(p, 3),
               "%c: subnormal entries of A count in gemm", p->letter);
    }
    for (blatrs_layout layout = BLATRS_ROW_MAJOR; layout <= BLATRS_COL_MAJOR; layout++)
        tap_ok(conjugates(layout, BLATRS_LEFT, BLATRS_NO_TRANS, -2 * I, 1 - I) &&
                   conjugates(layout, BLATRS_LEFT, BLATRS_TRANS, 2, -1 - 3 * I) &&
                   conjugates(layout, BLATRS_LEFT, BLATRS_CONJ_TRANS, 2, -1 + 3 * I) &&
                   conjugates(layout, BLATRS_RIGHT, BLATRS_NO_TRANS, 2, -1 - 3 * I) &&
                   conjugates(layout, BLATRS_RIGHT, BLATRS_TRANS, -2 * I, 1 - I) &&
                   conjugates(layout, BLATRS_RIGHT, BLATRS_CONJ_TRANS, 2 * I, 1 + I),
               "transposes and conjugates on both sides, layout %d", layout);
    return tap_done();
}
