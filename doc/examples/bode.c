/* Draws the Bode plot of a chain of damped masses, as SVG. Its response is c^T inv(i w I - A) b.
 * With A = Q T Q^T, one call solves for every frequency, and T stays real. cc bode.c $(pkg-config
 * --cflags --libs blatrs) -llapack -lm && ./a.out >bode.svg */
#include <blatrs.h>
#include <complex.h>
#include <math.h>
#include <stdio.h>

void dgees_(const char *jobvs, const char *sort, const void *select, const int *n, double *a,
            const int *lda, int *sdim, double *wr, double *wi, double *q, const int *ldq,
            double *work, const int *lwork, int *bwork, int *info, size_t, size_t);

enum { MASSES = 6, N = 2 * MASSES, POINTS = 600 };
static double t[N][N], q[N][N]; /* by columns; the positions come first, and then the velocities */
static double complex shift[POINTS], x[POINTS][N];

static void draw(const char *title, const double *values, int top)
{
    double least = values[0], most = values[0];
    for (int k = 0; k < POINTS; k++) {
        least = fmin(least, values[k]);
        most = fmax(most, values[k]);
    }
    printf("<text x='10' y='%d'>%s, from %.0f to %.0f</text>\n", top + 20, title, least, most);
    printf("<polyline fill='none' stroke='navy' points='");
    for (int k = 0; k < POINTS; k++)
        printf("%d,%.1f ", k + 10, top + 30 + 160 * (most - values[k]) / (most - least));
    puts("'/>");
}

int main(void)
{
    for (int i = 0; i < MASSES; i++) {
        t[MASSES + i][i] = 1;
        t[MASSES + i][MASSES + i] = -0.03;
        for (int j = i > 0 ? i - 1 : 0; j <= i + 1 && j < MASSES; j++)
            t[j][MASSES + i] = i == j ? -2 : 1;
    }
    double wr[N], wi[N], work[3 * N], gain[POINTS], phase[POINTS];
    int info;
    dgees_("V", "N", NULL, &(int){N}, *t, &(int){N}, &(int){0}, wr, wi, *q, &(int){N}, work,
           &(int){3 * N}, NULL, &info, 1, 1);

    /* The force acts on the first mass, and the last is watched. */
    for (int k = 0; k < POINTS; k++) {
        shift[k] = I * 0.1 * pow(40, k / (POINTS - 1.0));
        for (int i = 0; i < N; i++)
            x[k][i] = -q[i][MASSES];
    }
    int64_t exponent[POINTS];
    if (info != 0 || blatrs_dsolve_schur(BLATRS_COL_MAJOR, BLATRS_NO_TRANS, N, POINTS, *t, N, shift,
                                         *x, N, NULL, exponent, NULL) != BLATRS_OK)
        return 1;
    const double turn = 2 * acos(-1);
    for (int k = 0; k < POINTS; k++) {
        double complex response = 0;
        for (int i = 0; i < N; i++)
            response += q[i][MASSES - 1] * x[k][i];
        gain[k] = 20 * (log10(cabs(response)) - (double)exponent[k] * log10(2));
        phase[k] = carg(response) * 360 / turn;
        phase[k] += k > 0 ? 360 * round((phase[k - 1] - phase[k]) / 360) : 0;
    }
    puts("<svg xmlns='http://www.w3.org/2000/svg' width='620' height='420'>");
    draw("Gain in dB", gain, 0);
    draw("Phase in degrees", phase, 200);
    puts("<text x='10' y='415'>Frequency from 0.1 to 4, on a logarithmic scale</text></svg>");
    return 0;
}
