#include "factoring.h"

#include "../support/random.h"
#include "../support/tap.h"
#include "race.h"

#include <stdlib.h>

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

bool factor_in_place(const struct precision *p, int order, void *a, char uplo, int *pivots)
{
    int info;
    if (pivots)
        ((getrf_routine *)find_routine(LAPACK, p, "getrf"))(&order, &order, a, &order, pivots,
                                                            &info);
    else
        ((potrf_routine *)find_routine(LAPACK, p, "potrf"))(&uplo, &order, a, &order, &info, 1);
    return info == 0;
}

bool factor(const struct dense *m, const struct precision *p, bool cholesky,
            struct lapack_factors *f)
{
    const int64_t count = (int64_t)m->order * m->order;
    *f = (struct lapack_factors){{p, m->order, m->hermitian, allocate(count, p->size)},
                                 cholesky ? NULL : allocate(m->order, sizeof(int)),
                                 one_norm(m)};
    for (int64_t i = 0; i < count; i++)
        put(p, f->m.a, i, get(m->p, m->a, i));
    return factor_in_place(p, m->order, f->m.a, 'U', f->pivots);
}

void free_factors(struct lapack_factors *f)
{
    free(f->m.a);
    free(f->pivots);
}

/* A symmetric Gaussian matrix has its eigenvalues within 2 sqrt(n) of zero. */
struct lapack_factors model_factors(int order, bool cholesky, enum model model)
{
    const int64_t n = order;
    double *a = allocate(n * n, sizeof *a);
    uint64_t random = 1;
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < n; i++)
            a[i + j * n] = model == TRIDIAGONAL ? (i == j ? 4 : -(llabs(i - j) == 1))
                           : !cholesky || i > j ? random_gaussian(&random)
                           : i == j             ? 2.1 * sqrt(order) + 2
                                                : a[j + i * n];
    for (int64_t i = 0; i < n * n && model == EASY; i++)
        a[i] = i % (n + 1) == 0 ? 1 : a[i] * 0.01 / (double)n;
    struct lapack_factors f;
    if (!factor(&(struct dense){precision_named('d'), order, cholesky, a}, precision_named('d'),
                cholesky, &f))
        stop("a matrix of order %d has no factors", order);
    free(a);
    return f;
}

struct estimate {
    const struct lapack_factors *f;
    enum estimator which;
    routine function; /* null for the native one */
    void *work, *more_work;
    int repeats;
    double rcond;
};

static void estimate(void *context)
{
    struct estimate *e = context;
    const struct dense *m = &e->f->m;
    const int n = m->order;
    void *out = &e->rcond;
    int info = 0;
    for (int i = 0; i < e->repeats && info == 0; i++) {
        if (e->function && e->which == TRCON)
            ((trcon_routine *)e->function)("1", "U", "N", &n, m->a, &n, out, e->work, e->more_work,
                                           &info, 1, 1, 1);
        else if (e->function)
            ((con_routine *)e->function)(e->which == GECON ? "1" : "U", &n, m->a, &n, &e->f->norm,
                                         out, e->work, e->more_work, &info, 1);
        else if (e->which == GECON)
            info = IN_PRECISION(m->p, blatrs_, gecon, BLATRS_COL_MAJOR, BLATRS_NORM_ONE, n, m->a, n,
                                e->f->norm, out, NULL);
        else if (e->which == POCON)
            info = IN_PRECISION(m->p, blatrs_, pocon, BLATRS_COL_MAJOR, BLATRS_UPPER, n, m->a, n,
                                e->f->norm, out, NULL);
        else
            info = IN_PRECISION(m->p, blatrs_, trcon, BLATRS_COL_MAJOR, BLATRS_NORM_ONE,
                                BLATRS_UPPER, BLATRS_NON_UNIT, n, m->a, n, out, NULL);
    }
    if (info != 0)
        stop("an estimator returned %d", info);
}

struct estimates race_estimators(const struct lapack_factors *f, enum estimator which)
{
    static const char *const names[] = {"gecon", "pocon", "trcon"};
    const int64_t n = f->m.order;
    void *work = allocate(4 * n, f->m.p->size), *more_work = allocate(2 * n, sizeof(double));
    struct estimate e[3];
    struct timed_call calls[3];
    for (int i = 0; i < 3; i++) {
        e[i] = (struct estimate){
            f,
            which,
            i == 0 ? NULL : find_routine(i == 1 ? DROP_IN : LAPACK, f->m.p, names[which]),
            work,
            more_work,
            n < 100 ? 8 : 1};
        calls[i] = (struct timed_call){
            NULL, estimate, &e[i], i < 2 ? DROP_IN : LAPACK, {{&e[i].rcond, sizeof e[i].rcond}}};
    }
    race_calls(calls, 3, 2);
    struct estimates result;
    for (int i = 0; i < 2; i++)
        result.over_lapack[i] = ratio_of(&calls[i].timing, &calls[2].timing);
    for (int i = 0; i < 3; i++) {
        result.rcond[i] = e[i].rcond;
        if (!(e[i].rcond < 3 * e[2].rcond && e[i].rcond > e[2].rcond / 10))
            stop("%s gives %g, and LAPACK's %g", names[which], e[i].rcond, e[2].rcond);
    }
    free(work);
    free(more_work);
    return result;
}

double true_rcond(const struct lapack_factors *f, enum estimator which)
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
