/* rcond(2^k A) = rcond(A), for every k that keeps A exact. */
#include "../support/factors.h"
#include "../support/random.h"
#include "../support/tap.h"

#include <inttypes.h>
#include <stdlib.h>

enum { BAND = 2, DIGITS_USED = 3 }; /* an entry is a multiple of 1/4 that is under 2 */

/* By columns, in the triangle or triangles that f has. Of LU factors only U is scaled. */
static void set_factors(struct factors *f, int64_t k, uint64_t random)
{
    const bool bidiagonal = random % 2;
    for (int64_t j = 0; j < f->order; j++) {
        for (int64_t i = 0; i < f->order; i++) {
            const int64_t distance = llabs(i - j);
            number value = distance == 0 ? 1 : bidiagonal && distance == 1 ? -1 : 0;
            if (!bidiagonal && distance <= BAND)
                value = make_number(
                    (long double)random_between(&random, distance ? -2 : 4, distance ? 2 : 7) / 4,
                    distance ? (long double)random_between(&random, -1, 1) / 4 : 0);
            set_factor_entry(f, i, j, scaled_number(value, f->kind == LU && i > j ? 0 : k));
        }
    }
    put_real(f->p, f->anorm, 0, scaled(1, f->kind == CHOLESKY ? 2 * k : k));
}

/* Band storage is dense storage with a leading dimension of one more. The rest is then zero. */
static int estimate_as_band(const struct factors *f, void *rcond)
{
    const struct precision *p = f->p;
    const int64_t above = f->kind == LU ? 2 * BAND : f->uplo == BLATRS_UPPER ? BAND : 0;
    const int64_t n = f->order, ldab = 3 * BAND + 1;
    void *ab = allocate(n * ldab, p->size);
    int32_t *pivots = allocate(n, sizeof *pivots);
    for (int64_t j = 0; j < n; j++) {
        pivots[j] = (int32_t)j + 1;
        for (int64_t i = j < above ? 0 : j - above; i < n && i <= j + BAND; i++)
            put(p, ab, above + i - j + j * ldab, get(p, f->a, i + j * f->lda));
    }
    const double anorm = (double)get_real(p, f->anorm, 0);
    const int result =
        f->kind == LU ? IN_PRECISION(p, blatrs_, gbcon, f->norm, n, BAND, BAND, ab, ldab, pivots,
                                     anorm, rcond, NULL)
        : f->kind == CHOLESKY
            ? IN_PRECISION(p, blatrs_, pbcon, f->uplo, n, BAND, ab, ldab, anorm, rcond, NULL)
            : IN_PRECISION(p, blatrs_, tbcon, f->norm, f->uplo, f->diag, n, BAND, ab, ldab, rcond,
                           NULL);
    free(ab);
    free(pivots);
    return result;
}

static long double rcond_at(struct factors *f, bool as_band, int64_t k, uint64_t seed)
{
    double rcond[1];
    set_factors(f, k, seed);
    const int result = as_band ? estimate_as_band(f, rcond) : estimate_rcond(f, rcond, NULL);
    return result == BLATRS_OK ? get_real(f->p, rcond, 0) : NAN;
}

static bool is_invariant(const struct precision *p, enum factorisation kind, uint64_t seed)
{
    static const int64_t orders[] = {5, 65, 40, 130, 300};
    uint64_t random = seed;
    struct factors f = new_factors(p, kind, (int)random_between(&random, 0, FACTOR_VARIANTS - 1),
                                   orders[seed % COUNT(orders)], 0);
    const bool as_band = one_in(&random, 2);
    f.diag = BLATRS_NON_UNIT;
    f.layout = as_band ? BLATRS_COL_MAJOR : f.layout;
    const int64_t share = kind == CHOLESKY ? 2 : 1, least = (p->lowest + DIGITS_USED) / share,
                  most = (p->highest - 1) / share;
    const int64_t levels[] = {least, most, least + random_between(&random, 0, 2L * p->digits),
                              most - random_between(&random, 0, 2L * p->digits),
                              random_between(&random, least, most)};
    const long double expected = rcond_at(&f, as_band, 0, seed);
    bool passed = true;
    for (int i = 0; i < COUNT(levels) && passed; i++) {
        const long double rcond = rcond_at(&f, as_band, levels[i], seed);
        passed = fabsl(rcond - expected) <= 4 * (long double)f.order * p->roundoff * expected ||
                 tap_fail("seed %#" PRIx64 ": rcond is %La at 2^%" PRId64 ", and %La at 1", seed,
                          rcond, levels[i], expected);
    }
    free(f.a);
    return passed;
}

static bool largest_bidiagonal(const struct precision *p)
{
    struct factors f = new_factors(p, TRIANGULAR, 0, 65, 0);
    f.norm = BLATRS_NORM_ONE;
    f.diag = BLATRS_NON_UNIT;
    const long double rcond = rcond_at(&f, false, p->highest - 1, 1);
    free(f.a);
    return fabsl(130 * rcond - 1) <= 4 * p->roundoff || tap_fail("rcond is %Lg", rcond);
}

int main(void)
{
    static const char *const names[] = {"LU factors", "Cholesky factors", "triangles"};
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", 48) / 2 + 1;
    EACH_PRECISION (p) {
        tap_ok(largest_bidiagonal(p), "%c: the largest bidiagonal (1, -1) has 1/130", p->letter);
        for (enum factorisation kind = LU; kind < FACTORISATIONS; kind++) {
            bool passed = true;
            for (int64_t i = 0; i < count && passed; i++)
                passed = is_invariant(p, kind,
                                      (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40 | (uint64_t)i);
            tap_ok(passed, "%c: %s, dense and banded, at any magnitude", p->letter, names[kind]);
        }
    }
    return tap_done();
}
