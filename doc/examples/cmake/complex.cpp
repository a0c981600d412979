// Solves A^H x = 2^e b with std::complex.
#include <blatrs.h>

#include <cmath>
#include <iostream>
#include <vector>

int main()
{
    using complex = std::complex<double>;
    const double tiny = std::ldexp(1, -600);
    const std::vector<complex> a = {{0, tiny}, {0, 0}, {1, 0}, {tiny, 0}}; // by columns
    std::vector<complex> x = {1, 0};
    int64_t exponent = 0;

    const int result =
        blatrs_zsolve(BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_UPPER, BLATRS_CONJ_TRANS,
                      BLATRS_NON_UNIT, 2, 1, a.data(), 2, x.data(), 2, nullptr, &exponent, nullptr);
    std::cout << blatrs_strerror(result) << ": x = [" << x[0] << ", " << x[1] << "] * 2^"
              << -exponent << '\n';
    return result == BLATRS_OK && exponent == -230 && x[1] == complex(0, -std::ldexp(1, 970)) ? 0
                                                                                              : 1;
}
