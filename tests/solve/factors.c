/* Known answers for solves with factors, the factors of real matrices, and bands too long to hold.
 * BLATRS_TEST_MATRICES is a directory of files from the SuiteSparse Matrix Collection. */
#include "../support/factors.h"
#include "../support/matrix_market.h"
#include "../support/oracle.h"
#include "../support/tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Checks the promises and the first entry of each column, and frees everything. */
static bool expect(struct system *s, struct product *product, long double first_entry,
                   int64_t exponent)
{
    struct answer answer = solve_product(s, product, 0);
    bool passed = product_keeps_promises(s, product, &answer);
    for (int64_t column = 0; column < s->columns && passed; column++)
        passed = (solution(s, &answer, 0, column) == first_entry &&
                  answer.exponent[column] == exponent) ||
                 tap_fail("x[0] is %La with exponent %" PRId64,
                          creall(solution(s, &answer, 0, column)), answer.exponent[column]);
    free_answer(&answer);
    free(product->pivots);
    free_system(s);
    return passed;
}

/* Single precision takes a tenth of the exponent. */
static long double power(const struct precision *p, int exponent)
{
    return scaled(1, p->is_single ? exponent / 10 : exponent);
}

/* inv(L) b overflows, or with `sign` -1 underflows, and U brings it back. */
static bool between_the_factors(const struct precision *p, int layout, int sign)
{
    bool cholesky;
    struct system s = new_system(p, first_variant(layout, &cholesky), 2, 3, 1);
    struct product lu = new_product(&s, cholesky);
    set_coefficient(&s, 1, 0, -power(p, sign * 600));
    set_coefficient(&lu.second, 0, 0, power(p, sign * 700));
    set_coefficient(&lu.second, 1, 0, 0);
    set_coefficient(&lu.second, 1, 1, power(p, sign * 500));
    set_all_b(&s, 0);
    for (int64_t column = 0; column < s.columns; column++)
        set_b(&s, 0, column, power(p, sign * 900));
    return expect(&s, &lu, power(p, sign * 400), 0);
}

static bool tiny_cholesky_factor(const struct precision *p, int variant)
{
    bool cholesky;
    struct system s = new_system(p, first_variant(variant, &cholesky), 1, 2, 0);
    struct product product = new_product(&s, cholesky);
    set_triangle(&s, power(p, -1000), 0);
    set_all_b(&s, 1);
    return expect(&s, &product, scaled(1, p->omega), p->omega - (p->is_single ? 200 : 2000));
}

static bool solves_file(const struct dense *m, const struct precision *p)
{
    const int64_t n = m->order;
    double complex *lu = allocate(n * n, sizeof *lu);
    int32_t *pivots = allocate(n, sizeof *pivots);
    for (int64_t i = 0; i < n * n; i++)
        lu[i] = (double complex)get(m->p, m->a, i);
    eliminate(lu, n, pivots);
    bool passed = true, cholesky;
    for (int variant = 0; variant <= 4; variant += 4) {
        struct system s = new_system(p, first_variant(variant, &cholesky), n, 2, 0);
        struct product product = new_product(&s, false);
        memcpy(product.pivots, pivots, (size_t)n * sizeof *pivots);
        for (int64_t i = 0; i < n * n; i++)
            put(p, s.a, i, lu[i]);
        for (int64_t i = 0; i < 2 * n; i++)
            put(p, s.b, i, i < n || i == n + n / 3);
        struct answer answer = solve_product(&s, &product, 0);
        passed &= product_keeps_promises(&s, &product, &answer);
        free_answer(&answer);
        free(product.pivots);
        free_system(&s);
    }
    free(lu);
    free(pivots);
    return passed;
}

/* Bidiagonal, with b = e(1), 2 e(1), ... and a NaN in the last column. The entries beside the
 * diagonal are -2^slope, and the reverse from `turn` on, so x is known exactly. */
static bool long_band(const struct precision *p, blatrs_uplo uplo, int slope, int64_t turn,
                      int64_t columns)
{
    enum { MOST_COLUMNS = 18 };
    const int64_t n = columns > 3 ? 140000 : 600000, ldab = 2;
    const bool upper = uplo == BLATRS_UPPER;
    void *ab = allocate(n * ldab, p->size), *b = allocate(n * columns, p->size);
    int64_t exponent[MOST_COLUMNS], level = 0, peak = 0;
    for (int64_t j = 0; j < n; j++) {
        put(p, ab, j * ldab + upper, 1);
        put(p, ab, j * ldab + !upper, -scaled(1, (upper ? n - 1 - j : j) < turn ? slope : -slope));
    }
    for (int64_t column = 0; column < columns; column++)
        put(p, b, column * n + (upper ? n - 1 : 0), column + 1 < columns ? scaled(1, column) : NAN);
    bool passed =
        IN_PRECISION(p, blatrs_, solve_banded, uplo, BLATRS_NO_TRANS, BLATRS_NON_UNIT, n, 1,
                     columns, ab, ldab, b, n, NULL, exponent, NULL) == BLATRS_NONFINITE;
    for (int64_t i = 0; i < n - 1; i++) {
        level += i < turn ? slope : -slope;
        peak = level > peak ? level : peak;
    }
    level = 0;
    for (int64_t i = 0; i < n && passed; level += i++ < turn ? slope : -slope) {
        const int64_t row = upper ? n - 1 - i : i;
        for (int64_t column = 0; column + 1 < columns; column++) {
            const int64_t e = peak + column > p->omega ? p->omega - peak - column : 0,
                          k = level + column + e;
            passed &= exponent[column] == e &&
                      get(p, b, column * n + row) == (k < p->lowest ? 0 : scaled(1, k));
        }
        passed &= isnan(creall(get(p, b, (columns - 1) * n + row)));
        passed = passed || tap_fail("row %" PRId64 " is wrong with slope %d", i, slope);
    }
    free(ab);
    free(b);
    return passed;
}

int main(void)
{
    static const char *const files[] = {"west0989.mtx", "1138_bus.mtx", "Chebyshev2.mtx",
                                        "rdb3200l.mtx", "young1c.mtx",  "mhd1280b.mtx"};
    EACH_PRECISION (p) {
        tap_ok(between_the_factors(p, 0, 1) && between_the_factors(p, 1, 1),
               "%c: overflow between the factors", p->letter);
        tap_ok(between_the_factors(p, 0, -1) && between_the_factors(p, 1, -1),
               "%c: underflow between the factors", p->letter);
        tap_ok(tiny_cholesky_factor(p, 6) && tiny_cholesky_factor(p, 9),
               "%c: a tiny Cholesky factor", p->letter);
        tap_ok(long_band(p, BLATRS_LOWER, 1, INT64_MAX, 18), "%c: a long band that grows",
               p->letter);
        tap_ok(IN_PRECISION(p, blatrs_, solve_banded, BLATRS_UPPER, BLATRS_NO_TRANS, BLATRS_UNIT, 0,
                            2, 0, NULL, 3, NULL, 1, NULL, &(int64_t){0}, NULL) == BLATRS_OK,
               "%c: an empty band", p->letter);
        tap_ok(long_band(p, BLATRS_UPPER, -1, INT64_MAX, 3), "%c: a long band that decays",
               p->letter);
        tap_ok(long_band(p, p->is_single ? BLATRS_UPPER : BLATRS_LOWER, -1, 300000, 3),
               "%c: a long valley", p->letter);
    }
    for (int i = 0; i < COUNT(files); i++) {
        struct dense m;
        if (!read_test_matrix(files[i], &m))
            continue;
        tap_ok(solves_file(&m, m.p) &&
                   solves_file(&m, precision_named(m.p->is_complex ? 'c' : 's')),
               "%s through its factors", files[i]);
        free(m.a);
    }
    return tap_done();
}
