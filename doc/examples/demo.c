/* Solves a system whose solution overflows, with plain dtrsm and with blatrs.
 *
 *     cc -fopenmp demo.c $(pkg-config --cflags --libs blatrs) -lopenblas -lm
 *
 * Any BLAS will do in place of OpenBLAS. OpenMP is here for its clock and its thread count. */
#include <blatrs.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>

enum { N = 4000, COLUMNS = 512, RUNS = 3 };

void dtrsm_(const char *side, const char *uplo, const char *trans, const char *diag, const int *m,
            const int *n, const double *alpha, const double *a, const int *lda, double *b,
            const int *ldb, size_t, size_t, size_t, size_t);

/* Stored by columns: a[j][i] is in row i and column j. */
static double a[N][N], x[COLUMNS][N], scale[COLUMNS];
static int64_t exponent[COLUMNS];

static int plain_solve(void)
{
    const int n = N, columns = COLUMNS;
    const double one = 1;
    dtrsm_("L", "U", "N", "N", &n, &columns, &one, *a, &n, *x, &n, 1, 1, 1, 1);
    return 0;
}

static int safe_solve(void)
{
    return blatrs_dsolve(BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_UPPER, BLATRS_NO_TRANS,
                         BLATRS_NON_UNIT, N, COLUMNS, *a, N, *x, N, scale, exponent, NULL);
}

/* Column k of B holds k + 1 in every row. Returns the best time in ms, or NaN on failure. */
static double milliseconds(int (*solve)(void))
{
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        for (int k = 0; k < COLUMNS; k++)
            for (int i = 0; i < N; i++)
                x[k][i] = k + 1;
        const double start = omp_get_wtime();
        if (solve() != BLATRS_OK)
            return NAN;
        best = fmin(best, 1e3 * (omp_get_wtime() - start));
    }
    return best;
}

/* The largest |scale b - A x| / (|A| |x|) over the rows of the first column. */
static double residual(void)
{
    long double worst = 0;
    for (int i = 0; i < N; i++) {
        long double sum = scale[0], size = 0;
        for (int j = i; j < N; j++) {
            sum -= (long double)a[j][i] * x[0][j];
            size += fabs(a[j][i] * x[0][j]);
        }
        worst = fmaxl(worst, fabsl(sum) / size);
    }
    return (double)worst;
}

int main(void)
{
    /* Each unknown is 1.3 times the one below it, so the first is about 2^1500. */
    for (int j = 0; j < N; j++)
        for (int i = 0; i <= j; i++)
            a[j][i] = i == j ? 1 : -0.3;
    printf("A X = B, with A upper triangular of order %d, and %d right-hand sides\n\n", N, COLUMNS);

    const double plain_time = milliseconds(plain_solve);
    printf("dtrsm   %6.1f ms   x[0] = %g\n", plain_time, x[0][0]);
    const double safe_time = milliseconds(safe_solve), error = residual();
    printf("blatrs  %6.1f ms   x[0] = %g * 2^%lld, relative residual %.1e\n", safe_time, x[0][0],
           -(long long)exponent[0], error);
    printf("\nblatrs %s ran on %d threads with its %s kernels. dtrsm ran as its BLAS is set up,\n"
           "which may be far from its best: the benchmark makes the fair comparison.\n",
           blatrs_version(), omp_get_max_threads(), blatrs_kernel_name());
    return !(safe_time > 0 && isfinite(x[0][0]) && error < 1e-13);
}
