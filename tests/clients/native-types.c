/* Compiled as C99, C11 and C++: each language's complex types must pass without a cast. */
#include <blatrs.h>
#include <blatrs_lapack.h>
#include <stddef.h>

#ifdef __cplusplus
typedef std::complex<float> single_type;
typedef std::complex<double> double_type;
#define UNIT double_type(0, 1)
#else
#include <complex.h>
typedef float complex single_type;
typedef double complex double_type;
#define UNIT I
#endif

int main(void)
{
    const single_type a = 2;
    const double_type unit = UNIT;
    single_type x = 4;
    double_type z = 1;
    int64_t exponent;
    const int result = blatrs_csolve(BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_UPPER, BLATRS_NO_TRANS,
                                     BLATRS_NON_UNIT, 1, 1, &a, 1, &x, 1, NULL, &exponent, NULL) |
                       blatrs_zsolve(BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_UPPER, BLATRS_CONJ_TRANS,
                                     BLATRS_NON_UNIT, 1, 1, &unit, 1, &z, 1, NULL, &exponent, NULL);
    return !(result == BLATRS_OK && x == a && z == unit);
}
