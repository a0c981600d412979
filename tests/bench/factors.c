/* Solves and condition estimates on factors that LAPACK computed. */
#include "../support/matrix_market.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "sections.h"
#include "systems.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { FILE_COLUMNS = 64, CHECKED_ALONE = 8, TIMED_ESTIMATES = 5 };
enum estimator { GECON, POCON, TRCON };
static const char *const estimator_names[] = {"gecon", "pocon", "trcon"};

struct factors {
    struct dense m;
    double norm; /* of the matrix that was factored */
};

static double one_norm(const struct dense *m)
{
    long double norm = 0;
    for (int64_t j = 0; j < m->order; j++) {
        long double sum = 0;
        for (int64_t i = 0; i < m->order; i++)
            sum += modulus(get(m->p, m->a, i + j * m->order));
        norm = fmaxl(norm, sum);
    }
    return (double)norm;
}

/* LU, or Cholesky in the upper triangle. Returns false if the matrix has no such factors. */
static bool factor(const struct dense *m, bool cholesky, struct factors *f)
{
    const int64_t count = (int64_t)m->order * m->order;
    int *pivots = allocate(m->order, sizeof *pivots), info;
    *f = (struct factors){*m, one_norm(m)};
    f->m.a = memcpy(allocate(count, m->p->size), m->a, (size_t)(count * m->p->size));
    if (cholesky)
        ((potrf_routine *)find_routine(LAPACK, m->p, "potrf"))("U", &m->order, f->m.a, &m->order,
                                                               &info, 1);
    else
        ((getrf_routine *)find_routine(LAPACK, m->p, "getrf"))(&m->order, &m->order, f->m.a,
                                                               &m->order, pivots, &info);
    free(pivots);
    return info == 0;
}

/* By blatrs if the library is LIBRARIES. ?trcon takes the upper triangle. */
static double estimate(const struct factors *f, enum estimator which, enum library library)
{
    const struct precision *p = f->m.p;
    const int n = f->m.order;
    void *work = allocate(4 * (int64_t)n, p->size),
         *more_work = allocate(2 * (int64_t)n, sizeof(double));
    double rcond = NAN;
    void *out = &rcond;
    int info;
    if (library != LIBRARIES && which == TRCON)
        ((trcon_routine *)find_routine(library, p, "trcon"))("1", "U", "N", &n, f->m.a, &n, out,
                                                             work, more_work, &info, 1, 1, 1);
    else if (library != LIBRARIES)
        ((con_routine *)find_routine(library, p, estimator_names[which]))(
            which == GECON ? "1" : "U", &n, f->m.a, &n, &f->norm, out, work, more_work, &info, 1);
    else if (which == GECON)
        info = IN_PRECISION(p, blatrs_, gecon, BLATRS_COL_MAJOR, BLATRS_NORM_ONE, n, f->m.a, n,
                            f->norm, out, NULL);
    else if (which == POCON)
        info = IN_PRECISION(p, blatrs_, pocon, BLATRS_COL_MAJOR, BLATRS_UPPER, n, f->m.a, n,
                            f->norm, out, NULL);
    else
        info = IN_PRECISION(p, blatrs_, trcon, BLATRS_COL_MAJOR, BLATRS_NORM_ONE, BLATRS_UPPER,
                            BLATRS_NON_UNIT, n, f->m.a, n, out, NULL);
    if (info != 0)
        stop("%s returned %d", estimator_names[which], info);
    free(work);
    free(more_work);
    return rcond;
}

/* From the explicit inverse, by OpenBLAS. */
static double true_rcond(const struct factors *f, enum estimator which)
{
    const int n = f->m.order;
    const double one[2] = {1, 0};
    struct dense x = {f->m.p, n, false, allocate((int64_t)n * n, f->m.p->size)};
    trsm_routine *trsm = (trsm_routine *)find_routine(OPENBLAS, x.p, "trsm");
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i <= j && which == TRCON; i++)
            put(x.p, x.a, i + j * n, get(x.p, f->m.a, i + j * n));
    const double norm = which == TRCON ? one_norm(&x) : f->norm;
    for (int64_t i = 0; i < (int64_t)n * n; i++)
        put(x.p, x.a, i, i % (n + 1) == 0);
    if (which != TRCON)
        trsm("L", which == GECON ? "L" : "U", which == GECON ? "N" : "C",
             which == GECON ? "U" : "N", &n, &n, one, f->m.a, &n, x.a, &n, 1, 1, 1, 1);
    trsm("L", "U", "N", "N", &n, &n, one, f->m.a, &n, x.a, &n, 1, 1, 1, 1);
    const double rcond = 1 / (norm * one_norm(&x));
    free(x.a);
    return rcond;
}

static void print_estimate_heading(void)
{
    puts("\nCondition estimates on two threads: milliseconds, and in brackets the estimate over "
         "the true rcond.\n\n"
         "| Routine | True rcond | blatrs | LAPACK | LAPACK on the drop-in "
         "|\n|---|---|---|---|---|");
}

static void compare_estimates(const struct factors *f, enum estimator which)
{
    static const enum library libraries[] = {LIBRARIES, LAPACK, LAPACK_ON_DROP_IN};
    double seconds[] = {INFINITY, INFINITY, INFINITY}, rcond[3];
    use_threads(2);
    for (int i = 0; i < 3 * TIMED_ESTIMATES; i++) {
        let_threads_rest(2);
        for (int repeat = 0; repeat < 2; repeat++) {
            const double start = now();
            rcond[i % 3] = estimate(f, which, libraries[i % 3]);
            seconds[i % 3] = fmin(seconds[i % 3], now() - start);
        }
    }
    const double truth = true_rcond(f, which);
    printf("| %c%s | %.3g |", f->m.p->letter, estimator_names[which], truth);
    for (int i = 0; i < 3; i++)
        printf(" %.1f (%.3f) |", 1e3 * seconds[i], rcond[i] / truth);
    puts("");
}

void bench_estimators(void)
{
    const int n = 4000;
    struct dense m = {precision_named('d'), n, false, allocate((int64_t)n * n, sizeof(double))};
    struct factors f;
    uint64_t random = 1;
    double *a = m.a;
    for (int64_t i = 0; i < (int64_t)n * n; i++)
        a[i] = random_gaussian(&random);
    print_estimate_heading();
    if (!factor(&m, false, &f))
        stop("the Gaussian matrix is singular");
    compare_estimates(&f, GECON);
    compare_estimates(&f, TRCON);
    free(f.m.a);

    /* A symmetric Gaussian matrix has its eigenvalues within 2 sqrt(n) of zero. */
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = j; i < n; i++)
            a[i + j * n] = i == j ? 2.1 * sqrt(n) : a[j + i * n];
    if (!factor(&m, true, &f))
        stop("the shifted matrix is not positive definite");
    compare_estimates(&f, POCON);
    free(f.m.a);
    free(m.a);
}

static void solve_with(const struct factors *f, const char *name, blatrs_uplo uplo,
                       blatrs_trans trans, blatrs_diag diag)
{
    struct system s =
        new_system(f->m.p, (struct variant){BLATRS_COL_MAJOR, BLATRS_LEFT, uplo, trans, diag},
                   f->m.order, FILE_COLUMNS, 0);
    memcpy(s.a, f->m.a, (size_t)(s.a_count * s.p->size));
    fill_b(&s);
    struct answer answer = solve(&s, 0);
    double error = 0;
    for (int column = 0; column < CHECKED_ALONE; column++) {
        put_real(s.p, answer.scale, column, 1);
        error = fmax(error, backward_error(&s, &answer, column, 1));
    }
    /* If blatrs had to scale, trsm may overflow, and is left out. */
    struct contender c[] = {{.method = BLATRS, .system = &s},
                            {TRSM, OPENBLAS, .system = &s},
                            {TRSM, BLIS_AVX512, .system = &s},
                            {TRSM, BLIS_AVX2, .system = &s}};
    const int peers = answer.exponent[0] == 0 ? 3 : 0;
    race(c, 1 + peers, 2);
    printf("| %s | %.1f | %.2f | %.2f |\n", name, error, 1e3 * c[0].seconds,
           1e3 * fastest(c + 1, peers));
    free_answer(&answer);
    free_system(&s);
}

void bench_file(const char *path)
{
    char message[MESSAGE_SIZE];
    struct dense m;
    FILE *file = fopen(path, "rb");
    if (!file)
        stop("%s: %s", path, strerror(errno));
    if (!read_matrix_market(file, &m, message))
        stop("%s: %s", path, message);
    (void)fclose(file);

    struct factors lu, cholesky = {.m.a = NULL};
    if (!factor(&m, false, &lu))
        stop("%s: the matrix is singular", path);
    const bool definite = m.hermitian && factor(&m, true, &cholesky);
    printf("\n%s: order %d, %s, %d columns, two threads\n\n"
           "| Factor | Backward error in roundoffs | blatrs ms | Fastest trsm ms "
           "|\n|---|---|---|---|\n",
           path, m.order, m.p->is_complex ? "complex" : "real", FILE_COLUMNS);
    solve_with(&lu, "L", BLATRS_LOWER, BLATRS_NO_TRANS, BLATRS_UNIT);
    solve_with(&lu, "U", BLATRS_UPPER, BLATRS_NO_TRANS, BLATRS_NON_UNIT);
    if (definite) {
        solve_with(&cholesky, "Cholesky R^H", BLATRS_UPPER, BLATRS_CONJ_TRANS, BLATRS_NON_UNIT);
        solve_with(&cholesky, "Cholesky R", BLATRS_UPPER, BLATRS_NO_TRANS, BLATRS_NON_UNIT);
    }
    print_estimate_heading();
    compare_estimates(&lu, GECON);
    compare_estimates(&lu, TRCON);
    if (definite)
        compare_estimates(&cholesky, POCON);
    free(lu.m.a);
    free(cholesky.m.a);
    free(m.a);
}
