/* Sylvester equations on seeded Schur forms, judged by their residuals in long double. */
#include "../support/equation.h"
#include "../support/random.h"
#include "../support/tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Whether an eigenvalue of op(A) and one of sign op(B) add up to zero, or nearly. */
static bool may_be_singular(const struct equation *e, bool exactly)
{
    for (int64_t i = 0; i < e->a.order; i += order_of_pivot(&e->a, i)) {
        for (int64_t j = 0; j < e->b.order; j += order_of_pivot(&e->b, j)) {
            const number a = schur_entry(&e->a, i, i), b = schur_entry(&e->b, j, j);
            const number sum = (e->transa == BLATRS_CONJ_TRANS ? conjl(a) : a) +
                               e->sign * (e->transb == BLATRS_CONJ_TRANS ? conjl(b) : b);
            const int64_t unknowns = order_of_pivot(&e->a, i) * order_of_pivot(&e->b, j);
            if (sum == 0 && (unknowns == 1 || (unknowns == 4 && !exactly)))
                return true;
        }
    }
    return false;
}

static bool check(const struct precision *p, enum form form, int64_t m, int64_t n, uint64_t seed)
{
    uint64_t random = seed;
    struct equation e = {p, new_schur(p, m, 0, form, &random)};
    e.b = new_schur(p, n, 0, one_in(&random, 4) ? RANDOM_FORM : form, &random);
    e.transa = (blatrs_trans)random_between(&random, BLATRS_NO_TRANS, BLATRS_CONJ_TRANS);
    e.transb = (blatrs_trans)random_between(&random, BLATRS_NO_TRANS, BLATRS_CONJ_TRANS);
    e.sign = one_in(&random, 2) ? 1 : -1;
    e.by_rows = one_in(&random, 2);
    /* Eigenvalues that would meet come as close as can be instead. */
    for (int64_t j = 0; j < n && may_be_singular(&e, false) && seed % 4 != 0; j++) {
        const number pivot = schur_entry(&e.b, j, j);
        put(p, e.b.t, j + j * n, pivot == 0 ? p->smallest : pivot * (1 - 2 * p->roundoff));
    }
    const int64_t level =
                      one_in(&random, 2) ? 0 : random_between(&random, p->lowest, p->highest - 1),
                  slope = seed % 3 ? 0 : 9;
    e.c = allocate(m * n, p->size);
    for (int64_t k = 0; k < m * n; k++)
        put(p, e.c, k,
            scaled_number(make_number(random_uniform(&random, -1, 1), 0.5),
                          level - slope * (k % m)));

    const struct solution s = solve_equation(&e, 1), threaded = solve_equation(&e, 3);
    const size_t bytes = (size_t)(m * n * p->size);
    bool passed =
        s.result == BLATRS_SINGULAR
            ? may_be_singular(&e, false) && memcmp(s.x, e.c, bytes) == 0 &&
                  s.exponent == BLATRS_EXPONENT_SINGULAR && get_real(p, s.scale, 0) == 0
            : s.result == BLATRS_OK && !may_be_singular(&e, true) && keeps_normwise_promise(&e, &s);
    passed = passed && ((threaded.exponent == s.exponent && memcmp(s.x, threaded.x, bytes) == 0) ||
                        tap_fail("threads change the bits"));

    void *const arrays[] = {e.a.t, e.b.t, e.c};
    put(p, arrays[seed % 3], 0, seed % 2 ? NAN : INFINITY);
    const struct solution spoilt = solve_equation(&e, 1);
    passed &= spoilt.result == BLATRS_NONFINITE && spoilt.exponent == 0 &&
              isnan(creall(get(p, spoilt.x, m * n - 1)));
    for (int i = 0; i < 3; i++) {
        free(arrays[i]);
        free(i == 0 ? s.x : i == 1 ? threaded.x : spoilt.x);
    }
    return passed ||
           tap_fail("result %d at %" PRId64 " x %" PRId64 ", seed %#" PRIx64, s.result, m, n, seed);
}

/* With 2^-k on the diagonal of A, -1 above it and B = 0, each row is 2^k times the one below. */
static bool has_exact_exponent(const struct precision *p)
{
    enum { M = 70, K = 100 };
    struct equation e = {p,
                         {p, M, M, allocate((int64_t)M * M, p->size)},
                         {p, 1, 1, (double[2]){0}},
                         BLATRS_NO_TRANS,
                         BLATRS_NO_TRANS,
                         1,
                         false,
                         allocate(M, p->size)};
    for (int64_t i = 0; i < M; i++) {
        put(p, e.a.t, i + i * M, scaled(1, -K));
        if (i > 0)
            put(p, e.a.t, i - 1 + i * M, -1);
    }
    put(p, e.c, M - 1, 1);
    const struct solution s = solve_equation(&e, 0);
    const bool passed = s.result == BLATRS_OK && s.exponent == p->omega - M * K &&
                        get(p, s.x, 0) == scaled(1, p->omega) && get_real(p, s.scale, 0) == 0;
    free(e.a.t);
    free(e.c);
    free(s.x);
    return passed;
}

/* Each fault comes on top of the last, and earlier in the list of arguments. */
static bool refuses_each_fault(void)
{
    const double t[] = {1, 0, 0, 1};
    double c[] = {7, 7, 7, 7}, scale = 7;
    bool passed = true;
    for (int k = 15; k >= 1; k -= k == 15 ? 2 : 1)
        passed &= blatrs_dsolve_sylvester(k <= 1 ? 0 : BLATRS_COL_MAJOR, k <= 2 ? 0 : BLATRS_TRANS,
                                          k <= 3 ? 0 : BLATRS_TRANS, k > 4, k <= 5 ? -1 : 2,
                                          k <= 6 ? -1 : 2, k <= 7 ? NULL : t, 1 + (k > 8),
                                          k <= 9 ? NULL : t, 1 + (k > 10), k <= 11 ? NULL : c,
                                          1 + (k > 12), k <= 13 ? NULL : &scale, NULL,
                                          &(blatrs_options){.threads = -1}) == -k;
    return passed && c[0] == 7 && scale == 7 &&
           blatrs_dsolve_sylvester(BLATRS_COL_MAJOR, BLATRS_TRANS, BLATRS_TRANS, 1, 0, 2, NULL, 1,
                                   t, 2, NULL, 1, &scale, NULL, NULL) == BLATRS_OK &&
           scale == 1;
}

int main(void)
{
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", 48) / 2 + 1;
    EACH_PRECISION (p) {
        const uint64_t first = (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40;
        for (int form = 0; form < FORMS; form++) {
            bool passed = true;
            for (int64_t i = 0; i < count && passed; i++) {
                uint64_t random = ~(first + (uint64_t)(i * FORMS + form));
                const int64_t m = random_between(&random, 1, i % 4 ? 9 : i % 8 ? 70 : 130);
                passed = check(p, (enum form)form, m, random_between(&random, 1, i % 3 ? 9 : 100),
                               ~random);
            }
            tap_ok(passed, "%c: %s forms", p->letter, form_names[form]);
        }
        tap_ok(count < 3 || (check(p, RANDOM_FORM, 290, 205, first + 1) &&
                             check(p, STEEP_FORM, 201, 210, first + 2)),
               "%c: large enough for gemm", p->letter);
        bool keeps_subnormals = true;
        for (int64_t i = 0; i < count / 5; i++)
            keeps_subnormals &= check(p, TINY_FORM, 203, 200, first + 3 + (uint64_t)i);
        tap_ok(keeps_subnormals && check(p, TINY_FORM, 70, 40, first),
               "%c: tiny forms of several tiles", p->letter);
        tap_ok(has_exact_exponent(p), "%c: an exponent far below the least scale", p->letter);
    }
    tap_ok(refuses_each_fault(), "illegal arguments");
    return tap_done();
}
