/* How often the condition estimate is the true value, on LU factors of dense and real matrices.
 * BLATRS_TEST_MATRICES is a directory of files from the SuiteSparse Matrix Collection. */
#include "../support/factors.h"
#include "../support/matrix_market.h"
#include "../support/random.h"
#include "../support/tap.h"

#include <stdlib.h>

enum { QUICK_RUN = 10 }; /* the most systems in a run that is meant to be brief */

/* Factors the matrix in place, and returns the estimate of the 1-norm of its inverse. */
static double estimate_inverse_norm(struct factors *f)
{
    const int64_t count = f->order * f->order;
    double complex *a = allocate(count, sizeof *a);
    for (int64_t i = 0; i < count; i++)
        a[i] = (double complex)get(f->p, f->a, i);
    eliminate(a, f->order, NULL);
    for (int64_t i = 0; i < count; i++)
        put(f->p, f->a, i, a[i]);
    free(a);
    double rcond;
    f->anorm[0] = 1;
    return estimate_rcond(f, &rcond, NULL) == BLATRS_OK ? 1 / rcond : NAN;
}

static bool reaches(long double share, long double estimate, long double truth)
{
    return estimate / truth > share - 1e-8L && estimate / truth < 1 + 1e-8L;
}

static int exact_among_gaussians(int count, int order)
{
    struct factors f = new_factors(precision_named('d'), LU, 0, order, 0);
    uint64_t random = 1;
    int exact = 0;
    for (int trial = 0; trial < count; trial++) {
        for (int i = 0; i < order * order; i++)
            put(f.p, f.a, i, random_gaussian(&random));
        const double estimate = estimate_inverse_norm(&f);
        exact += reaches(1, estimate, norm_of_inverse(&f));
    }
    free(f.a);
    return exact;
}

static void check_file(const char *name, double inverse_norm, double share)
{
    struct dense m;
    if (!read_test_matrix(name, &m))
        return;
    struct factors f = {
        m.p, LU, BLATRS_COL_MAJOR, BLATRS_NORM_ONE, .order = m.order, .lda = m.order, .a = m.a};
    const double estimate = estimate_inverse_norm(&f);
    tap_ok(reaches(share, estimate, inverse_norm), "%s: the estimate is %.6f of the truth", name,
           estimate / inverse_norm);
    double rcond = 0;
    const int result = estimate_rcond(&f, &rcond, &(blatrs_options){.estimator_columns = 64});
    tap_ok(result == BLATRS_OK && reaches(1, 1 / rcond, inverse_norm),
           "%s: with 64 columns it is %.6f", name, 1 / rcond / inverse_norm);
    free(m.a);
}

int main(void)
{
    const int count = setting("BLATRS_TEST_SYSTEMS", QUICK_RUN + 1) <= QUICK_RUN ? 100 : 1000;
    const int exact = exact_among_gaussians(count, 150);
    tap_ok(exact >= count * 99 / 100, "exact on %d of %d Gaussian matrices of order 150", exact,
           count);
    /* The norms are those of explicit inverses, computed with NumPy. */
    check_file("young1c.mtx", 2.11920047888, 1);
    /* Hundreds of its columns are within 5% of the largest. LAPACK reaches about 0.83. */
    check_file("rdb3200l.mtx", 28.2336679537, 0.95);
    return tap_done();
}
