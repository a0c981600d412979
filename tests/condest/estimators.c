/* ?gecon, ?pocon and ?trcon, against known values and explicit inverses. */
#include "../support/factors.h"
#include "../support/random.h"
#include "../support/tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { EXACT_ORDER = 64 }; /* up to here the default is exact */

static const char *const names[FACTORISATIONS] = {"gecon", "pocon", "trcon"};

static bool describe(const struct factors *f)
{
    return tap_fail("%c%s: order %" PRId64 ", layout %d, norm %d, uplo %d, diag %d", f->p->letter,
                    names[f->kind], f->order, f->layout, f->norm, f->uplo, f->diag);
}

/* An estimate is never below the truth, and at most `excess` times it. Frees the factors. */
static bool expect(struct factors *f, int result, long double truth, long double excess,
                   int32_t columns)
{
    const long double slack = 4 * (long double)(f->order + 2) * f->p->roundoff;
    double out[1];
    put_real(f->p, out, 0, 77);
    const int returned = estimate_rcond(f, out, &(blatrs_options){.estimator_columns = columns});
    const long double rcond = get_real(f->p, out, 0), spacing = truth > 0 ? f->p->smallest : 0;
    const bool right = isnan(truth) ? isnan(rcond)
                                    : rcond >= truth * (1 - slack) - spacing &&
                                          rcond <= truth * excess * (1 + slack) + spacing;
    free(f->a);
    return (returned == result && right) || describe(f) ||
           tap_fail("result %d and rcond %Lg, expected %d and %Lg", returned, rcond, result, truth);
}

static void set_banded(struct factors *f, number diagonal, number beside, long double anorm)
{
    for (int64_t i = 0; i < f->order; i++)
        for (int64_t j = 0; j < f->order; j++)
            set_factor_entry(f, i, j,
                             i == j                                        ? diagonal
                             : j == i + 1 || (j == i - 1 && f->kind != LU) ? beside
                                                                           : 0);
    put_real(f->p, f->anorm, 0, anorm);
}

static bool identity_at_the_ends(struct factors f)
{
    const long double root =
        scaled(1, f.layout == BLATRS_COL_MAJOR ? f.p->highest / 2 - 1 : f.p->lowest / 2);
    const long double size = f.kind == CHOLESKY             ? root * root
                             : f.layout == BLATRS_COL_MAJOR ? f.p->largest
                                                            : f.p->smallest;
    set_banded(&f, f.kind == CHOLESKY ? root : size, 0, size);
    return expect(&f, BLATRS_OK, 1, 1, 0);
}

/* [1 0.5; 0 1], and for Cholesky the product [1 0.5; 0.5 1.25] or its mirror image. */
static bool two_by_two(struct factors f)
{
    set_banded(&f, 1, 0.5, f.kind == CHOLESKY ? 1.75 : 1.5);
    return expect(&f, BLATRS_OK, f.kind == CHOLESKY ? 16.0L / 49 : 4.0L / 9, 1, 0);
}

/* The inverse has entries up to 2^k, and k passes the exponents of the normal numbers. */
static bool subnormal_rcond(struct factors f)
{
    const int64_t k = -f.p->lowest - 8, links = (f.order - 1) * (f.kind == CHOLESKY ? 2 : 1);
    set_banded(&f, 1, -exp2l((long double)k / (long double)(links + 2)), 1);
    put_real(f.p, f.anorm, 0, norm_of_product(&f));
    return expect(&f, BLATRS_OK, 1 / (norm_of_product(&f) * norm_of_inverse(&f)), 1, 0);
}

static bool underflowing_rcond(struct factors f)
{
    set_banded(&f, 1, -0x1p40, 1);
    return expect(&f, BLATRS_OK, 0, 1, 0);
}

static bool singular(struct factors f)
{
    set_banded(&f, 1, 0, 1);
    set_factor_entry(&f, f.order / 2, f.order / 2, 0);
    return f.diag == BLATRS_UNIT ? expect(&f, BLATRS_OK, 1, 1, 0)
                                 : expect(&f, BLATRS_SINGULAR, 0, 1, 0);
}

static bool all_nan(struct factors f)
{
    put_real(f.p, f.anorm, 0, 1);
    return expect(&f, BLATRS_NONFINITE, NAN, 1, 0);
}

static bool singular_and_infinite(struct factors f)
{
    set_banded(&f, 0, 1, 1);
    set_factor_entry(&f, f.order - 1, 0, INFINITY);
    set_factor_entry(&f, 0, f.order - 1, f.kind == LU ? 0 : INFINITY);
    return expect(&f, BLATRS_NONFINITE, NAN, 1, 0);
}

/* inv(L) grows so much that its first entries become zero, and nothing multiplies U's NaN. */
static bool nan_among_zeros(struct factors f)
{
    set_banded(&f, 1, 0, 1);
    for (int64_t i = 1; i < f.order && f.kind == LU; i++)
        set_factor_entry(&f, i, i - 1, -0x1p30);
    set_factor_entry(&f, 2, 3, NAN);
    set_factor_entry(&f, 3, 2, f.kind == LU ? 1 : NAN);
    return expect(&f, BLATRS_NONFINITE, NAN, 1, 0);
}

static bool nonfinite_anorm(struct factors f)
{
    set_banded(&f, 1, 0, f.norm == BLATRS_NORM_ONE ? NAN : INFINITY);
    return f.kind == TRIANGULAR ? expect(&f, BLATRS_OK, 1, 1, 0)
                                : expect(&f, BLATRS_NONFINITE, NAN, 1, 0);
}

static bool empty(struct factors f)
{
    return expect(&f, BLATRS_OK, 1, 1, 0);
}

static const struct known_case {
    const char *name;
    bool (*check)(struct factors f);
    int64_t orders[2]; /* mostly one that is exact and one that is estimated */
} cases[] = {
    {"the largest and smallest multiples of I", identity_at_the_ends, {1, 100}},
    {"[1 0.5; 0 1]", two_by_two, {2, 2}},
    {"a subnormal rcond", subnormal_rcond, {30, 80}},
    {"an rcond that underflows", underflowing_rcond, {40, 300}},
    {"a zero pivot", singular, {1, 100}},
    {"all NaN", all_nan, {2, 100}},
    {"infinity in singular factors", singular_and_infinite, {2, 100}},
    {"NaN where zeros are skipped", nan_among_zeros, {60, 200}},
    {"anorm NaN or infinite", nonfinite_anorm, {1, 100}},
    {"order 0", empty, {0, 0}},
};

static bool in_every_variant(const struct precision *p, const struct known_case *known)
{
    bool passed = true;
    for (int i = 0; i < FACTOR_VARIANTS * FACTORISATIONS * 2 && passed; i++)
        passed = known->check(new_factors(p, (enum factorisation)(i / 2 % FACTORISATIONS),
                                          i / 2 / FACTORISATIONS, known->orders[i % 2], 1));
    return passed;
}

/* [2 0 0; 5 6 0; 8 9 10] in the infinity norm, and the factors that partial pivoting gives it. */
static bool triangular_and_general(const struct precision *p, enum factorisation kind)
{
    static const long double entries[][3][3] = {
        [TRIANGULAR] = {{2, 0, 0}, {5, 6, 0}, {8, 9, 10}},
        [LU] = {{8, 9, 10}, {0.25, -2.25, -2.5}, {0.625, -1.0L / 6, -20.0L / 3}}};
    struct factors f = new_factors(p, kind, 2 | 4, 3, 0);
    for (int i = 0; i < 9; i++)
        set_factor_entry(&f, i / 3, i % 3, entries[kind][i / 3][i % 3]);
    put_real(p, f.anorm, 0, 27);
    return expect(&f, BLATRS_OK, 4.0L / 63, 1, 0);
}

static bool random_factors(const struct precision *p, enum factorisation kind)
{
    for (int64_t i = 0; i < setting("BLATRS_TEST_SYSTEMS", 48); i++) {
        const uint64_t seed =
            (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40 | (uint64_t)kind << 32 | (uint64_t)i;
        uint64_t random = seed;
        const int64_t order = random_between(&random, 1, 100),
                      levels[] = {0, p->highest - 10, p->lowest + 10};
        const int32_t columns = one_in(&random, 2) ? 0 : (int32_t)random_between(&random, 2, 13);
        struct factors f = new_factors(p, kind, (int)(i % FACTOR_VARIANTS), order, i % 2);
        set_random_factors(&f, levels[i % 3], &random);
        put_real(p, f.anorm, 0, norm_of_product(&f));
        const long double anorm =
            kind == TRIANGULAR ? norm_of_product(&f) : get_real(p, f.anorm, 0);
        const bool exact = order <= (columns ? 8 * columns : EXACT_ORDER);
        if (!expect(&f, BLATRS_OK, 1 / (anorm * norm_of_inverse(&f)), exact ? 1 : 3, columns))
            return tap_fail("seed %#" PRIx64, seed);
    }
    return true;
}

/* `position` counts from n, which all three routines have. */
static bool refuses(const struct factors *f, void *rcond, int32_t threads, int position)
{
    const int expected = -(position + (f->kind == TRIANGULAR ? 5 : 3)),
              result = estimate_rcond(f, rcond, &(blatrs_options){.threads = threads});
    return result == expected || tap_fail("the result is %d, expected %d", result, expected);
}

/* Each fault comes on top of the last, and earlier in the list of arguments. */
static bool refuses_each_fault(const struct precision *p, enum factorisation kind)
{
    struct factors f = new_factors(p, kind, 0, 2, 0);
    const int anorm = kind != TRIANGULAR;
    double rcond = 77;
    bool passed = refuses(&f, &rcond, -1, 4 + anorm) && refuses(&f, NULL, -1, 3 + anorm);
    put_real(p, f.anorm, 0, -p->smallest);
    passed &= !anorm || refuses(&f, &rcond, 0, 3);
    f.lda = INT64_MAX;
    passed &= refuses(&f, &rcond, 0, 2);
    f.lda = 1;
    passed &= refuses(&f, &rcond, 0, 2);
    free(f.a);
    f.a = NULL;
    passed &= refuses(&f, &rcond, 0, 1);
    f.order = -1;
    passed &= refuses(&f, &rcond, 0, 0);
    f.diag = (blatrs_diag)0;
    passed &= anorm || refuses(&f, &rcond, 0, -1);
    f.uplo = (blatrs_uplo)0;
    passed &= kind == LU || refuses(&f, &rcond, 0, anorm - 2);
    f.norm = (blatrs_norm)0;
    passed &= refuses(&f, &rcond, 0, anorm ? -1 : -3);
    f.layout = (blatrs_layout)0;
    return passed && refuses(&f, &rcond, 0, anorm ? -2 : -4) && rcond == 77;
}

int main(void)
{
    EACH_PRECISION (p) {
        for (int i = 0; i < COUNT(cases); i++)
            tap_ok(in_every_variant(p, &cases[i]), "%c: %s", p->letter, cases[i].name);
        tap_ok(triangular_and_general(p, TRIANGULAR) && triangular_and_general(p, LU),
               "%c: 4/63 as triangular and as general", p->letter);
        for (enum factorisation kind = LU; kind < FACTORISATIONS; kind++) {
            tap_ok(random_factors(p, kind), "%c%s: random factors at any magnitude", p->letter,
                   names[kind]);
            tap_ok(refuses_each_fault(p, kind), "%c%s: illegal arguments", p->letter, names[kind]);
        }
    }
    return tap_done();
}
