/* A program that calls LAPACK and the BLAS, with its own prototypes, beside those of our header. */
#include <blatrs_lapack.h>
#include <stddef.h>

void dtrcon_(const char *norm, const char *uplo, const char *diag, const int *n, const double *a,
             const int *lda, double *rcond, double *work, int *iwork, int *info, size_t, size_t,
             size_t);
double ddot_(const int *n, const double *x, const int *x_step, const double *y, const int *y_step);

int main(void)
{
    const int n = 2, step = 1;
    const double a[] = {1, 0, 0, 4};
    double rcond, work[6];
    int iwork[2], info;
    dtrcon_("1", "U", "N", &n, a, &n, &rcond, work, iwork, &info, 1, 1, 1);
    return !(info == 0 && rcond == 0.25 && ddot_(&n, a + 2, &step, a + 2, &step) == 16);
}
