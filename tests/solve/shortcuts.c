/* Systems on which a shortcut of the plain or the careful tier could lose an entry, or make its
 * bits depend on a neighbour. Each goes to every routine that can take it. */
#include "../support/latrs.h"
#include "../support/oracle.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "../support/trial.h"

#include <inttypes.h>

struct known_system {
    const char *name;
    int64_t order, band, columns;
    /* Sets the entries that are not those of the identity, and b where it is not zero. */
    void (*fill)(const struct system *s);
    /* The entry of x that could be lost. */
    int64_t row;
    number (*expected)(const struct precision *p);
};

static void set_row_of_b(const struct system *s, int64_t i, number value)
{
    for (int64_t column = 0; column < s->columns; column++)
        set_b(s, i, column, value);
}

/* The second half enters at a scale that is too small to be a product of two numbers. */
static void two_steep_halves(const struct system *s)
{
    const int64_t half = s->order / 2;
    for (int64_t i = 0; i < s->order; i++) {
        if (i % half == 0)
            set_row_of_b(s, i, 1);
        else
            set_coefficient(s, i, i - 1, s->p->is_single ? -2 : -8);
    }
}

static number omega(const struct precision *p)
{
    return scaled(1, p->omega);
}

static number one(const struct precision *p)
{
    (void)p;
    return 1;
}

/* A valley in the first rows, which only a second sweep doubts, and a doubt at the end. */
static void early_valley(const struct system *s)
{
    static const int slopes[][2] = {{0, -98},  {1, -98},  {2, 98},     {3, 98},
                                    {126, 40}, {127, 26}, {192, -120}, {193, -120}};
    const int64_t stretch = s->p->is_single ? 1 : 8;
    for (int k = 0; k < COUNT(slopes); k++)
        set_coefficient(s, slopes[k][0] + 1, slopes[k][0], -scaled(1, stretch * slopes[k][1]));
    for (int k = 0; k < 3; k++)
        set_row_of_b(s, (int64_t[]){0, 126, 192}[k], scaled(1, -20 * stretch));
}

static number start_of_valley(const struct precision *p)
{
    return scaled(1, p->is_single ? -20 : -160);
}

/* Real parts cancel, and leave what a subnormal imaginary part has become. */
static void subnormal_part(const struct system *s)
{
    for (int64_t i = 1; i < s->order; i++)
        set_row_of_b(s, i, i != 2);
    set_row_of_b(s, 0, make_number(1, scaled(s->p->smallest, 19)));
    set_coefficient(s, s->order - 1, 0, -1);
    set_coefficient(s, 2, 0, -0x1p60L);
    set_coefficient(s, 2, 1, 0x1p60L);
}

static number amplified_part(const struct precision *p)
{
    return make_number(0, p->is_complex ? scaled(p->smallest, 79) : 0);
}

/* The same from a pivot whose parts have a subnormal ratio. */
static void subnormal_ratio(const struct system *s)
{
    subnormal_part(s);
    set_row_of_b(s, 0, 0x1p30L);
    set_coefficient(s, 0, 0, make_number(0x1p30L, -scaled(s->p->smallest, 49)));
}

/* A subnormal b breaks a tie, unless it is flushed first. */
static void tie_after_zeros(const struct system *s)
{
    for (int64_t i = 10; i < s->order; i++)
        set_row_of_b(s, i, 1);
    set_row_of_b(s, 8, 1 + 2 * s->p->roundoff);
    set_row_of_b(s, 9, -scaled(s->p->smallest, 14));
    set_coefficient(s, s->order - 1, 0, 1);
    set_coefficient(s, 9, 8, -1.5L);
}

static bool keeps_entry(const struct precision *p, const struct known_system *known,
                        enum routine_kind routine, int variant)
{
    bool cholesky = false;
    const struct variant v = routine == FACTORS || routine == BAND_FACTORS
                                 ? first_variant(2 + variant % 2 * 2, &cholesky)
                                 : lapack_variant(variant);
    struct trial t = {new_system(p, v, known->order, known->columns, 1),
                      .has_factors = routine >= FACTORS};
    if (t.has_factors) {
        t.product = new_product(&t.s, cholesky);
        set_triangle(&t.product.second, 1, 0);
    }
    set_triangle(&t.s, 1, 0);
    set_all_b(&t.s, 0);
    known->fill(&t.s);
    if (routine == BAND)
        make_banded(&t.s, known->band, 0);
    if (routine == BAND_FACTORS)
        make_band_factors(&t.s, &t.product, known->band, 0);
    if (routine == SHIFTED)
        t.s.shift = allocate(known->columns, p->size);
    struct answer answer = t.has_factors ? solve_product(&t.s, &t.product, 1) : solve(&t.s, 1);
    const number x = solution(&t.s, &answer, known->row, 0);
    const number expected = known->expected(p);
    const bool can_hold = known->fill != subnormal_ratio || v.diag == BLATRS_NON_UNIT;
    free_answer(&answer);
    uint64_t random = (uint64_t)variant;
    struct trial unscaled = t;
    unscaled.unscaled = true;
    const bool passed =
        (x == expected || !can_hold || tap_fail("the entry is %La%+Lai", creall(x), cimagl(x))) &&
        passes_trial(variant % 2 && routine != SHIFTED ? &unscaled : &t, 2, 2, &random);
    free_trial(&t);
    return passed;
}

/* It has several blocks of rows, and enough columns for gemm in every kernel set. */
static bool solves_large_system(void)
{
    struct system s = new_system(precision_named('s'), variant_number(1), 3072, 129, 0);
    set_triangle(&s, 1, -1 / 32.0L);
    set_all_b(&s, 1);
    struct answer answer = solve(&s, 2);
    const bool passed = answer.exponent[0] < 0 && keeps_promises(&s, &answer);
    free_answer(&answer);
    free_system(&s);
    return passed;
}

/* A tiny system is solved in scalars, unless a column of zeros sends it to the vectors. */
static bool keeps_bits_of_tiny_systems(const struct precision *p)
{
    uint64_t random = 1;
    bool passed = true;
    for (int trial = 0; trial < 4 * VARIANTS && passed; trial++) {
        struct system s =
            new_system(p, variant_number(trial % VARIANTS), 1 + trial / VARIANTS, 2, 1);
        for (int64_t i = 0; i < s.order; i++) {
            for (int64_t j = 0; j <= i; j++)
                set_coefficient(&s, i, j, random_normal_number(&random));
            for (int64_t column = 0; column < s.columns; column++)
                set_b(&s, i, column, random_normal_number(&random));
        }
        struct answer by_scalars = solve(&s, 1);
        passed = keeps_promises(&s, &by_scalars);
        for (int64_t i = 0; i < s.order; i++)
            set_b(&s, i, 1, 0);
        struct answer by_vectors = solve(&s, 1);
        passed = passed && (same_output(&s, &by_scalars, 0, &by_vectors, 0) ||
                            tap_fail("trial %d depends on its neighbour", trial));
        free_answer(&by_scalars);
        free_answer(&by_vectors);
        free_system(&s);
    }
    return passed;
}

int main(void)
{
    static const struct known_system systems[] = {
        {"two steep halves", 2000, 1, 1, two_steep_halves, 1999, omega},
        {"a valley before the first doubt", 195, 1, 1, early_valley, 4, start_of_valley},
        {"a subnormal part", 129, 2, 2, subnormal_part, 2, amplified_part},
        {"a subnormal part of a lone column", 300, 2, 1, subnormal_part, 2, amplified_part},
        {"a subnormal ratio of parts", 129, 2, 2, subnormal_ratio, 2, amplified_part},
        {"a subnormal b after leading zeros", 132, 1, 100, tie_after_zeros, 10, one}};
    EACH_PRECISION (p) {
        for (const struct known_system *known = systems; known < systems + COUNT(systems);
             known++) {
            bool passed = true;
            for (enum routine_kind routine = TRIANGLE; routine <= BAND_FACTORS; routine++)
                for (int variant = 0;
                     variant < (routine < FACTORS && known->order < 1000 ? 6 : 2) && passed;
                     variant++)
                    passed = keeps_entry(p, known, routine, variant);
            tap_ok(passed, "%c: %s", p->letter, known->name);
        }
        tap_ok(keeps_bits_of_tiny_systems(p), "%c: tiny systems", p->letter);
    }
    tap_ok(solves_large_system(), "s: a large system");
    return tap_done();
}
