/* Solves A X + X A^T = C for a general A, by the method of Bartels and Stewart: with A = Q T Q^T,
 * T Y + Y T^T = Q^T C Q and X = Q Y Q^T.
 *
 *     cc lyapunov.c $(pkg-config --cflags --libs blatrs) -llapack -lm */
#include <blatrs.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { N = 4, WORK = 64 };

void dgees_(const char *jobvs, const char *sort, void *select, const int *n, double *a,
            const int *lda, int *sdim, double *wr, double *wi, double *vs, const int *ldvs,
            double *work, const int *lwork, int *bwork, int *info, size_t, size_t);

/* m = q^T m q, or q m q^T to go back. All are by columns. */
static void change_basis(double *m, const double *q, int back)
{
    double result[N * N] = {0};
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            for (int k = 0; k < N; k++)
                for (int l = 0; l < N; l++)
                    result[i + j * N] += m[k + l * N] * (back ? q[i + k * N] * q[j + l * N]
                                                              : q[k + i * N] * q[l + j * N]);
    memcpy(m, result, sizeof result);
}

int main(void)
{
    /* Two damped oscillators. X is the covariance of their state under white noise. */
    const double a[N * N] = {0, -2, 0, 1, 1, -0.3, 0, 0, 0, 1, 0, -2, 0, 0, 1, -0.1};
    const double c[N * N] = {[5] = -1, [15] = -1};
    double t[N * N], q[N * N], x[N * N], re[N], im[N], work[WORK], scale;
    const int n = N, lwork = WORK;
    int sorted, info;
    memcpy(t, a, sizeof a);
    memcpy(x, c, sizeof c);
    dgees_("V", "N", NULL, &n, t, &n, &sorted, re, im, q, &n, work, &lwork, NULL, &info, 1, 1);
    if (info != 0)
        return 1;

    change_basis(x, q, 0);
    const int result = blatrs_dsolve_sylvester(BLATRS_COL_MAJOR, BLATRS_NO_TRANS, BLATRS_TRANS, 1,
                                               N, N, t, N, t, N, x, N, &scale, NULL, NULL);
    change_basis(x, q, 1);

    double residual = 0;
    for (int i = 0; i < N * N; i++) {
        double r = scale * c[i];
        for (int k = 0; k < N; k++)
            r -= a[i % N + k * N] * x[k + i / N * N] + x[i % N + k * N] * a[i / N + k * N];
        residual = fmax(residual, fabs(r));
    }
    printf("%s: the variances are %.3f and %.3f, with a residual of %.0e\n",
           blatrs_strerror(result), x[0] / scale, x[10] / scale, residual);
    return result != BLATRS_OK || !(residual < 1e-12);
}
