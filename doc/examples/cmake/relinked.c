/* Calls only LAPACK's dposv, which gets its solve from the drop-in. Without that the product
 * 1e150 * 1e200 overflows, although the solution does not. */
#include <math.h>
#include <stdio.h>

void dposv_(const char *uplo, const int *n, const int *nrhs, double *a, const int *lda, double *b,
            const int *ldb, int *info, size_t);

int main(void)
{
    const int n = 2, nrhs = 1;
    double a[] = {1, 1e150, 1e150, 2e300}, x[] = {1e200, 0};
    int info;
    dposv_("L", &n, &nrhs, a, &n, x, &n, &info, 1);
    printf("x = (%g, %g)\n", x[0], x[1]);
    return info == 0 && isfinite(x[0]) ? 0 : 1;
}
