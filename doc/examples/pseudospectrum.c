/* Draws the pseudospectrum of the Grcar matrix: for each point z of a grid, the norm of
 * inv(A - z I), by inverse iteration on the Schur form with a shift for each column.
 *
 *     cc pseudospectrum.c $(pkg-config --cflags --libs blatrs) -llapack -lm
 *     ./a.out >pseudospectrum.svg */
#include <blatrs.h>
#include <complex.h>
#include <math.h>
#include <stdio.h>

enum { N = 100, WIDTH = 132, HEIGHT = 216, PIXEL = 2, ITERATIONS = 6, LEVELS = 12 };
#define STEP (1.0 / 30) /* of the grid, whose top left corner is at -1.2 + 3.6i */

void zhseqr_(const char *job, const char *compz, const int *n, const int *low, const int *high,
             double complex *h, const int *ldh, double complex *w, double complex *z,
             const int *ldz, double complex *work, const int *lwork, int *info, size_t, size_t);

static double complex t[N][N], x[WIDTH][N]; /* by columns */

/* Solves with T - z I or its adjoint, and normalises. Gives log10 of how much each column grew. */
static int iterate(blatrs_trans trans, const double complex *z, double *growth)
{
    double complex shift[WIDTH];
    int64_t e[WIDTH];
    for (int j = 0; j < WIDTH; j++)
        shift[j] = trans == BLATRS_NO_TRANS ? z[j] : conj(z[j]);
    const int result = blatrs_zsolve_shifted(BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_UPPER, trans, N,
                                             WIDTH, *t, N, shift, *x, N, NULL, e, NULL);
    for (int j = 0; j < WIDTH; j++) {
        double norm = 0;
        for (int i = 0; i < N; i++)
            norm = hypot(norm, cabs(x[j][i]));
        for (int i = 0; i < N; i++)
            x[j][i] /= norm;
        growth[j] = log10(norm) - (double)e[j] * log10(2); /* huge if z is an eigenvalue */
    }
    return result == BLATRS_SINGULAR ? BLATRS_OK : result;
}

static void draw_row(int row, const double *growth)
{
    for (int start = 0, end = 0; start < WIDTH; start = end) {
        const int level = (int)fmin(fmax(growth[start], 0), LEVELS);
        while (end < WIDTH && (int)fmin(fmax(growth[end], 0), LEVELS) == level)
            end++;
        if (level > 0)
            printf("<path d='M%d %d.5H%d' stroke='hsl(205,70%%,%d%%)'/>\n", start, row, end,
                   96 - 6 * level);
    }
}

int main(void)
{
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i++)
            t[j][i] = i == j + 1 ? -1 : j >= i && j <= i + 3;
    const int n = N, one = 1;
    double complex eigenvalue[N], work[N];
    int result;
    zhseqr_("S", "N", &n, &one, &n, *t, &n, eigenvalue, NULL, &one, work, &n, &result, 1, 1);

    printf("<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d'>\n"
           "<rect width='100%%' height='100%%' fill='white'/>\n",
           PIXEL * WIDTH, PIXEL * HEIGHT, WIDTH, HEIGHT);
    for (int row = 0; row < HEIGHT && result == 0; row++) {
        double complex z[WIDTH];
        double growth[WIDTH];
        for (int j = 0; j < WIDTH; j++) {
            z[j] = -1.2 + (j + 0.5) * STEP + (3.6 - (row + 0.5) * STEP) * I;
            for (int i = 0; i < N; i++)
                x[j][i] = cos(i * i);
        }
        for (int k = 0; k < ITERATIONS && result == 0; k++)
            result = iterate(k % 2 ? BLATRS_CONJ_TRANS : BLATRS_NO_TRANS, z, growth);
        draw_row(row, growth);
    }
    for (int i = 0; i < N; i++)
        printf("<circle cx='%.1f' cy='%.1f' r='0.6' fill='orange'/>\n",
               (creal(eigenvalue[i]) + 1.2) / STEP, (3.6 - cimag(eigenvalue[i])) / STEP);
    puts("</svg>");
    return result != 0;
}
