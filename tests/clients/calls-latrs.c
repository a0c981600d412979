/* An unchanged LAPACK caller. Only blatrs scales 2^1000 to 2^970, so the result names it. */
#include <stddef.h>

void dlatrs_(const char *uplo, const char *trans, const char *diag, const char *normin,
             const int *n, const double *a, const int *lda, double *x, double *scale, double *cnorm,
             int *info, size_t, size_t, size_t, size_t);

/* With an argument, it also makes an illegal call. */
int main(int argc, char **argv)
{
    const int one = 1;
    const double a = 0x1p-500;
    double x = 0x1p500, scale, cnorm;
    int info = -1;
    if (argc > 1)
        dlatrs_(argv[1], "N", "N", "N", &one, &a, &one, &x, &scale, &cnorm, &info, 1, 1, 1, 1);
    if (info != -1)
        return 2;
    dlatrs_("U", "N", "N", "N", &one, &a, &one, &x, &scale, &cnorm, &info, 1, 1, 1, 1);
    return !(info == 0 && x == 0x1p970 && scale == 0x1p-30);
}
