/* Factors with LAPACK, estimates the condition, and solves for many right-hand sides.
 *
 *     cc condition.c $(pkg-config --cflags --libs blatrs) -llapack -lm */
#include <blatrs.h>
#include <math.h>
#include <stdio.h>

enum { N = 500, COLUMNS = 100 };

double dlange_(const char *norm, const int *m, const int *n, const double *a, const int *lda,
               double *work, size_t);
void dgetrf_(const int *m, const int *n, double *a, const int *lda, int *pivots, int *info);

static double a[N][N], x[COLUMNS][N]; /* by columns */

int main(void)
{
    /* B is the first columns of A, so X is those of the identity. */
    for (int j = 0; j < N; j++) {
        for (int i = 0; i < N; i++) {
            a[j][i] = sin((i + 1.0) * (j + 2) * (i + j + 1));
            if (j < COLUMNS)
                x[j][i] = a[j][i];
        }
    }

    const int n = N;
    int pivots[N], info;
    double rcond;
    const double norm = dlange_("1", &n, &n, *a, &n, NULL, 1);
    dgetrf_(&n, &n, *a, &n, pivots, &info);
    int result = blatrs_dgecon(BLATRS_COL_MAJOR, BLATRS_NORM_ONE, N, *a, N, norm, &rcond, NULL);
    int64_t e[COLUMNS];
    if (result == BLATRS_OK)
        result = blatrs_dgetrs(BLATRS_COL_MAJOR, BLATRS_NO_TRANS, N, COLUMNS, *a, N, pivots, *x, N,
                               NULL, e, NULL);
    if (result != BLATRS_OK) {
        (void)fprintf(stderr, "blatrs: %s\n", blatrs_strerror(result));
        return 1;
    }

    double error = 0;
    for (int j = 0; j < COLUMNS; j++)
        for (int i = 0; i < N; i++)
            error = fmax(error, fabs(scalbln(x[j][i], -e[j]) - (i == j)));
    printf("rcond %.2e, so expect errors up to %.0e; the largest is %.0e\n", rcond, 0x1p-52 / rcond,
           error);
    return !(error < 0x1p-52 / rcond);
}
