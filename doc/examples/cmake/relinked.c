/* Calls only LAPACK's dgesv, which gets its solve from the drop-in. Without that the product
 * 1e200 * 1e200 overflows, although the solution does not. */
#include <math.h>
#include <stdio.h>

void dgesv_(const int *n, const int *nrhs, double *a, const int *lda, int *ipiv, double *b,
            const int *ldb, int *info);

int main(void)
{
    const int n = 2, nrhs = 1;
    double a[] = {1e200, 0, 1e200, 1}, x[] = {0, 1e200};
    int pivots[2], info;
    dgesv_(&n, &nrhs, a, &n, pivots, x, &n, &info);
    printf("x = (%g, %g)\n", x[0], x[1]);
    return info == 0 && isfinite(x[0]) ? 0 : 1;
}
