/* The heat equation on a square, by alternating directions (Peaceman and Rachford, 1955). One
 * tridiagonal matrix serves every line of the grid, and the grid is never transposed.
 *     cc heat.c $(pkg-config --cflags --libs blatrs) -llapack -lm */
#include <blatrs.h>
#include <math.h>
#include <stdio.h>

void dpttrf_(const int *n, double *d, double *e, int *info);

enum { N = 255, STEPS = 100 };
static double u[N + 2][N + 2], v[N + 2][N + 2]; /* with a boundary of zeros */

int main(void)
{
    const double pi = acos(-1), h = 1.0 / (N + 1), end = 0.05, r = end / STEPS / (2 * h * h);
    double d[N], e[N - 1], scale[N];
    for (int i = 0; i < N; i++) {
        d[i] = 1 + 2 * r;
        e[i % (N - 1)] = -r;
        for (int j = 0; j < N; j++)
            u[i + 1][j + 1] = sin(pi * (i + 1) * h) * sin(pi * (j + 1) * h);
    }
    int failed;
    dpttrf_(&(int){N}, d, e, &failed);

    for (int step = 0; step < STEPS && !failed; step++) {
        /* Explicit along j and implicit along i: the right-hand sides lie across the rows. */
        for (int i = 1; i <= N; i++)
            for (int j = 1; j <= N; j++)
                v[i][j] = u[i][j] + r * (u[i][j - 1] - 2 * u[i][j] + u[i][j + 1]);
        failed |= blatrs_dpttrs(BLATRS_ROW_MAJOR, BLATRS_LOWER, N, N, d, e, &v[1][1], N + 2, scale,
                                NULL, NULL);
        /* And the other way round. Heat does not grow, so every scale is 1. */
        for (int i = 1; i <= N; i++)
            for (int j = 1; j <= N; j++)
                u[i][j] = v[i][j] + r * (v[i - 1][j] - 2 * v[i][j] + v[i + 1][j]);
        failed |= blatrs_dpttrs(BLATRS_COL_MAJOR, BLATRS_LOWER, N, N, d, e, &u[1][1], N + 2, scale,
                                NULL, NULL);
    }
    const double centre = u[N / 2 + 1][N / 2 + 1], exact = exp(-2 * pi * pi * end);
    printf("At the centre u = %.6f, and the exact solution is %.6f.\n", centre, exact);
    return failed || !(fabs(centre - exact) < 1e-4);
}
