/* A caller of libblatrs-lapack64, whose plain names take 64-bit integers. */
#ifndef BLATRS_LAPACK_ILP64
#define BLATRS_LAPACK_ILP64
#endif
#include <blatrs_lapack.h>

int main(void)
{
    const int64_t one = 1;
    const double a = 0x1p-500;
    double x = 0x1p500, scale, cnorm;
    int64_t info = -1;
    dlatrs_("U", "N", "N", "N", &one, &a, &one, &x, &scale, &cnorm, &info);
    return !(info == 0 && x == 0x1p970 && scale == 0x1p-30);
}
