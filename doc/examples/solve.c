/* Two right-hand sides, of which one needs scaling.
 *
 *     cc solve.c $(pkg-config --cflags --libs blatrs) */
#include <blatrs.h>
#include <stdio.h>

int main(void)
{
    const double a[2][2] = {{0x1p-600, 1}, {0, 0x1p-600}};
    double x[2][2] = {{1, 0}, {0, 1}}, scale[2];
    int64_t exponent[2];
    const blatrs_options options = {.threads = 1};

    const int result =
        blatrs_dsolve(BLATRS_ROW_MAJOR, BLATRS_LEFT, BLATRS_UPPER, BLATRS_NO_TRANS, BLATRS_NON_UNIT,
                      2, 2, *a, 2, *x, 2, scale, exponent, &options);
    if (result != BLATRS_OK) {
        (void)fprintf(stderr, "blatrs_dsolve: %s\n", blatrs_strerror(result));
        return 1;
    }
    for (int k = 0; k < 2; k++)
        printf("column %d of the inverse is (%a, %a) / %a\n", k, x[0][k], x[1][k], scale[k]);
    return !(exponent[0] == 0 && exponent[1] == -230 && x[0][1] == -0x1p970);
}
