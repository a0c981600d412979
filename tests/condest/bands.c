/* ?gbcon, ?pbcon and ?tbcon, and all of the drop-in's estimators, against explicit inverses. */
#define BLATRS_LAPACK_EVERY_ROUTINE
#include "blatrs_lapack.h"

#include "../support/factors.h"
#include "../support/random.h"
#include "../support/tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The factors in band storage, with NaN in the corners. `f` holds the same matrix densely. */
struct band {
    struct factors f;
    int32_t kl, ku, ldab; /* for the other kinds, ku is the band */
    void *ab;
    int32_t *pivots;
};

enum route { NATIVE, DROP_IN, DENSE_DROP_IN, ROUTES };

/* Returns the result, or INFO. */
static int estimate(const struct band *b, enum route route, void *rcond)
{
    const struct factors *f = &b->f;
    const struct precision *p = f->p;
    const int32_t n = (int32_t)f->order, lda = (int32_t)f->lda;
    const char *norm = f->norm == BLATRS_NORM_ONE ? "o" : "I",
               *uplo = f->uplo == BLATRS_UPPER ? "U" : "l",
               *diag = f->diag == BLATRS_UNIT ? "u" : "N";
    const void *anorm = f->anorm;
    void *work = allocate(5 * (int64_t)abs(n), p->size),
         *more = (char *)work + 3 * (int64_t)abs(n) * p->size;
    int32_t info = 99;
#define BY_VALUE(name, ...)                                                                       \
    (p->letter == 's'   ? blatrs_s##name(__VA_ARGS__, (float)get_real(p, anorm, 0), rcond, NULL)  \
     : p->letter == 'd' ? blatrs_d##name(__VA_ARGS__, (double)get_real(p, anorm, 0), rcond, NULL) \
     : p->letter == 'c' ? blatrs_c##name(__VA_ARGS__, (float)get_real(p, anorm, 0), rcond, NULL)  \
                        : blatrs_z##name(__VA_ARGS__, (double)get_real(p, anorm, 0), rcond, NULL))
    if (route == NATIVE)
        info = f->kind == LU ? BY_VALUE(gbcon, f->norm, n, b->kl, b->ku, b->ab, b->ldab, b->pivots)
               : f->kind == CHOLESKY ? BY_VALUE(pbcon, f->uplo, n, b->ku, b->ab, b->ldab)
                                     : IN_PRECISION(p, blatrs_, tbcon, f->norm, f->uplo, f->diag, n,
                                                    b->ku, b->ab, b->ldab, rcond, NULL);
    else if (route == DROP_IN && f->kind == LU)
        IN_PRECISION(p, , gbcon_, norm, &n, &b->kl, &b->ku, b->ab, &b->ldab, b->pivots, anorm,
                     rcond, work, more, &info);
    else if (route == DROP_IN && f->kind == CHOLESKY)
        IN_PRECISION(p, , pbcon_, uplo, &n, &b->ku, b->ab, &b->ldab, anorm, rcond, work, more,
                     &info);
    else if (route == DROP_IN)
        IN_PRECISION(p, , tbcon_, norm, uplo, diag, &n, &b->ku, b->ab, &b->ldab, rcond, work, more,
                     &info);
    else if (f->kind == LU)
        IN_PRECISION(p, , gecon_, norm, &n, f->a, &lda, anorm, rcond, work, more, &info);
    else if (f->kind == CHOLESKY)
        IN_PRECISION(p, , pocon_, uplo, &n, f->a, &lda, anorm, rcond, work, more, &info);
    else
        IN_PRECISION(p, , trcon_, norm, uplo, diag, &n, f->a, &lda, rcond, work, more, &info);
    free(work);
    return info;
}

static struct band new_band(const struct precision *p, enum factorisation kind, int variant,
                            int64_t order, int32_t kl, int32_t ku, int32_t padding, bool dense)
{
    struct band b = {new_factors(p, kind, variant & ~1, dense ? order : 0, 0), kl, ku,
                     (kind == LU ? 2 * kl : 0) + ku + 1 + padding};
    b.f.order = order;
    b.ab = memset(allocate(b.ldab * order, p->size), 0xff, (size_t)(b.ldab * order * p->size));
    b.pivots = allocate(order, sizeof *b.pivots);
    for (int32_t i = 0; i < order; i++)
        b.pivots[i] = i + 1;
    return b;
}

static bool free_band(struct band *b, bool passed)
{
    free(b->f.a);
    free(b->ab);
    free(b->pivots);
    return passed;
}

static int64_t above(const struct band *b)
{
    return b->f.kind == LU ? b->kl + b->ku : b->f.uplo == BLATRS_UPPER ? b->ku : 0;
}

static int64_t below(const struct band *b)
{
    return b->f.kind == LU ? b->kl : b->f.uplo == BLATRS_LOWER ? b->ku : 0;
}

static void set_band_entry(const struct band *b, int64_t i, int64_t j, number value)
{
    if (i >= 0 && i < b->f.order && j - i <= above(b) && i - j <= below(b) &&
        (i != j || b->f.diag != BLATRS_UNIT))
        put(b->f.p, b->ab, above(b) + i - j + j * b->ldab, value);
}

/* In dense storage an interchange moves the earlier columns of L too. */
static void fill_dense(const struct band *b)
{
    const struct factors *f = &b->f;
    for (int64_t j = 0; j < f->order; j++) {
        for (int64_t i = 0; i < f->order; i++)
            set_factor_entry(f, i, j,
                             j - i <= above(b) && i - j <= below(b)
                                 ? get(f->p, b->ab, above(b) + i - j + j * b->ldab)
                                 : 0);
        for (int64_t k = 0, other = b->pivots[j] - 1; k < j && other != j; k++) {
            const number kept = get(f->p, f->a, j + k * f->lda);
            put(f->p, f->a, j + k * f->lda, get(f->p, f->a, other + k * f->lda));
            put(f->p, f->a, other + k * f->lda, kept);
        }
    }
}

/* An estimate is never below the truth, and at most `excess` times it. */
static bool expect(const struct band *b, enum route route, int result, long double truth,
                   long double excess)
{
    const struct precision *p = b->f.p;
    const long double slack =
        4 * (long double)(b->f.order < 200 ? b->f.order + 2 : 200) * p->roundoff;
    double out[1] = {77};
    const int returned = estimate(b, route, out);
    const long double rcond = get_real(p, out, 0), spacing = truth > 0 ? p->smallest : 0;
    const bool right = result < 0     ? out[0] == 77
                       : isnan(truth) ? isnan(rcond)
                                      : rcond >= truth * (1 - slack) - spacing &&
                                            rcond <= truth * excess * (1 + slack) + spacing;
    return (returned == result && right) ||
           tap_fail("route %d, kind %d, order %" PRId64
                    ", bands %d and %d: result %d and rcond %Lg, expected %d and %Lg",
                    route, b->f.kind, b->f.order, b->kl, b->ku, returned, rcond, result, truth);
}

static bool random_bands(const struct precision *p, enum factorisation kind)
{
    for (int64_t trial = 0; trial < setting("BLATRS_TEST_SYSTEMS", 48); trial++) {
        const uint64_t seed =
            (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40 | (uint64_t)kind << 32 | (uint64_t)trial;
        uint64_t random = seed;
        const int64_t n = random_between(&random, 1, trial % 2 ? 140 : 16),
                      levels[] = {0, p->highest - 12, p->lowest + 30};
        const int32_t widths[] = {0, 1, 3, (int32_t)n + 2, (int32_t)random_between(&random, 0, n)};
        const int32_t kl = widths[random_between(&random, 0, 4)],
                      ku = widths[random_between(&random, 0, 4)];
        struct band b =
            new_band(p, kind, 2 * (int)(trial / 2 % 8), n, kl, ku, (int32_t)(trial % 3), true);
        const int64_t level =
            b.f.diag == BLATRS_UNIT ? 0 : levels[trial % 3] / (kind == CHOLESKY ? 2 : 1);
        for (int64_t j = 0; j < n; j++) {
            b.pivots[j] +=
                kind == LU ? (int32_t)random_between(&random, 0, kl < n - 1 - j ? kl : n - 1 - j)
                           : 0;
            for (int64_t i = 0; i < n; i++) {
                const double re = random_gaussian(&random), im = random_gaussian(&random);
                const number value = i == j ? make_number(2 + fabs(re), kind == CHOLESKY ? 0 : im)
                                            : make_number(re, im) / (4 * sqrtl(kl + ku + 1));
                set_band_entry(&b, i, j, scaled_number(value, kind == LU && i > j ? 0 : level));
            }
        }
        fill_dense(&b);
        put_real(p, b.f.anorm, 0, norm_of_product(&b.f));
        const long double truth =
            1 / ((kind == TRIANGULAR ? norm_of_product(&b.f) : get_real(p, b.f.anorm, 0)) *
                 norm_of_inverse(&b.f));
        bool passed = true;
        for (enum route route = NATIVE; route < ROUTES; route++)
            passed &= expect(&b, route, 0, truth, n <= (route == NATIVE ? 64 : 8) ? 1 : 3);
        if (!free_band(&b, passed))
            return tap_fail("seed %#" PRIx64, seed);
    }
    return true;
}

static void set_bidiagonal_factors(const struct band *b, number under, number diagonal, number over)
{
    for (int64_t j = 0; j < b->f.order; j++)
        for (int64_t i = j - 2; i <= j + 1; i++)
            set_band_entry(b, i, j, i > j ? under : i == j ? diagonal : i == j - 1 ? over : 0);
}

/* The inverse of (-1, 4, -1) has norm 1/2. Its pivots tend to 2 + sqrt(3), so all may be that. */
static bool long_tridiagonal(const struct precision *p)
{
    const long double pivot = 2 + sqrtl(3);
    struct band b = new_band(p, LU, 0, 100000, 1, 1, 0, false);
    set_bidiagonal_factors(&b, -1 / pivot, pivot, -1);
    put_real(p, b.f.anorm, 0, 6);
    return free_band(&b, expect(&b, NATIVE, 0, 1.0L / 3, 1) && expect(&b, DROP_IN, 0, 1.0L / 3, 1));
}

/* inv(L) overflows many times over, and a tiny anorm keeps rcond in range. */
static bool growing_lower_factor(const struct precision *p, int variant)
{
    struct band b = new_band(p, LU, variant, 70, 1, 0, 0, true);
    set_bidiagonal_factors(&b, -exp2l(1.5L * p->highest / 69), scaled(1, p->highest / 2), 0);
    fill_dense(&b);
    put_real(p, b.f.anorm, 0, scaled(1, -p->highest / 2));
    const long double truth = scaled(1, p->highest / 2) / norm_of_inverse(&b.f);
    return free_band(&b, expect(&b, NATIVE, 0, truth, 1) && expect(&b, DROP_IN, 0, truth, 1));
}

/* Natively these give NaN. In the drop-in they give 0, so that hosts warn, unless ANORM is NaN. */
static bool bad_values(const struct precision *p, enum factorisation kind)
{
    static const struct {
        double diagonal, beside, anorm, native, dropped_in;
        int result;
    } cases[] = {
        {0, 1, 1, 0, 0, BLATRS_SINGULAR},           {1, NAN, 1, NAN, 0, BLATRS_NONFINITE},
        {INFINITY, 1, 1, NAN, 0, BLATRS_NONFINITE}, {1, 0, INFINITY, NAN, 0, BLATRS_NONFINITE},
        {1, 0, NAN, NAN, NAN, BLATRS_NONFINITE},    {1, 0, 0, 0, 0, BLATRS_SINGULAR}};
    bool passed = true;
    for (int i = 0; i < 2 * (kind == TRIANGULAR ? 3 : COUNT(cases)); i++) {
        struct band b = new_band(p, kind, 4, i % 2 ? 90 : 3, 1, 1, 0, true);
        set_bidiagonal_factors(&b, cases[i / 2].beside, cases[i / 2].diagonal, 0);
        fill_dense(&b);
        put_real(p, b.f.anorm, 0, cases[i / 2].anorm);
        passed &= free_band(&b, expect(&b, NATIVE, cases[i / 2].result, cases[i / 2].native, 1) &&
                                    expect(&b, DROP_IN, 0, cases[i / 2].dropped_in, 1) &&
                                    expect(&b, DENSE_DROP_IN, 0, cases[i / 2].dropped_in, 1));
    }
    return passed;
}

static bool refuses(const struct band *b, const int positions[FACTORISATIONS])
{
    const int position = positions[b->f.kind];
    return !position || (expect(b, NATIVE, -position, 0, 1) && expect(b, DROP_IN, -position, 0, 1));
}

static bool refuses_each_fault(const struct precision *p, enum factorisation kind)
{
    struct band b = new_band(p, kind, 0, 4, 1, 1, 0, false);
    bool passed = true;
    for (int pivot = 0; pivot <= 5; pivot += 5) {
        b.pivots[1] = pivot;
        passed &= refuses(&b, (int[]){7, 0, 0});
    }
    /* LAPACK's routine takes any row. */
    for (int pivot = 1; pivot <= 4 && kind == LU; pivot += 3) {
        b.pivots[1] = pivot;
        passed &= expect(&b, NATIVE, -7, 0, 1);
    }
    b.pivots[1] = 2;
    put_real(p, b.f.anorm, 0, -p->smallest);
    passed &= refuses(&b, (int[]){8, 6, 0});
    b.ldab--;
    passed &= refuses(&b, (int[]){6, 5, 7});
    b.ku = -1;
    passed &= refuses(&b, (int[]){4, 3, 5});
    b.kl = -1;
    passed &= refuses(&b, (int[]){3, 0, 0});
    b.f.order = -1;
    return free_band(&b, passed && refuses(&b, (int[]){2, 2, 4}));
}

/* LAPACK never reads the last pivot. */
static bool ignores_last_pivot(const struct precision *p)
{
    struct band b = new_band(p, LU, 0, 4, 1, 1, 0, false);
    for (int k = 0; k < 16; k++)
        set_band_entry(&b, k / 4, k % 4, k / 4 == k % 4);
    put_real(p, b.f.anorm, 0, 4);
    b.pivots[3] = -77;
    return free_band(&b, expect(&b, DROP_IN, 0, 0.25, 1));
}

/* The factors of 2^-1024 [4 1 2; 1 5 1; 3 1 6], for which LAPACK answers 0. */
static bool subnormal_factors(void)
{
    static const double lu[3][3] = {
        {4, 1, 2}, {0.25, 4.75, 0.5}, {0.75, 0.25 / 4.75, 4.5 - 0.5 / 19}};
    struct band b = new_band(precision_named('d'), LU, 0, 3, 0, 0, 0, true);
    for (int i = 0; i < 9; i++)
        set_factor_entry(&b.f, i / 3, i % 3, scaled(lu[i / 3][i % 3], i / 3 > i % 3 ? 0 : -1024));
    b.f.anorm[0] = 0x9p-1024;
    return free_band(&b, expect(&b, DENSE_DROP_IN, 0, 0.20531, 1.00005));
}

int main(void)
{
    static const char *const names[FACTORISATIONS] = {"gbcon", "pbcon", "tbcon"};
    EACH_PRECISION (p) {
        for (enum factorisation kind = LU; kind < FACTORISATIONS; kind++) {
            tap_ok(random_bands(p, kind), "%c%s: random factors at any magnitude", p->letter,
                   names[kind]);
            tap_ok(bad_values(p, kind), "%c%s: zero pivots, NaN and infinity", p->letter,
                   names[kind]);
            tap_ok(refuses_each_fault(p, kind), "%c%s: illegal arguments", p->letter, names[kind]);
        }
        tap_ok(ignores_last_pivot(p), "%cgbcon_: rubbish in IPIV(N)", p->letter);
        tap_ok(long_tridiagonal(p), "%cgbcon: tridiagonal of order 100,000", p->letter);
        tap_ok(growing_lower_factor(p, 0) && growing_lower_factor(p, 2),
               "%cgbcon: an L whose inverse overflows", p->letter);
    }
    tap_ok(subnormal_factors(), "dgecon_: subnormal factors");
    return tap_done();
}
