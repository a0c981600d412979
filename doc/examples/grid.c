/* Factors with ScaLAPACK, estimates the condition, and solves, on a grid of 2 by 2 processes.
 *
 *     cc grid.c $(pkg-config --cflags --libs blatrs-scalapack blatrs-mpi) -lm
 *     mpiexec -n 4 ./a.out */
#include <blatrs_mpi.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>

enum { N = 512, COLUMNS = 64, BLOCK = 32, SIDE = 2, OWN = N / SIDE, WORK = 8 * N };

void Cblacs_get(int context, int what, int *value);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
typedef const int *integer;
double pdlange_(const char *norm, integer m, integer n, const double *a, integer ia, integer ja,
                integer desca, double *work, size_t);
void pdgetrf_(integer m, integer n, double *a, integer ia, integer ja, integer desca, int *pivots,
              int *info);
void pdgecon_(const char *norm, integer n, const double *a, integer ia, integer ja, integer desca,
              const double *anorm, double *rcond, double *work, integer lwork, int *iwork,
              integer liwork, int *info, size_t);
void pdlapiv_(const char *direction, const char *what, const char *held_as, integer m, integer n,
              double *a, integer ia, integer ja, integer desca, integer pivots, integer ip,
              integer jp, integer descp, int *iwork, size_t, size_t, size_t);

static double a[OWN][OWN], x[COLUMNS / SIDE][OWN], work[WORK]; /* this process's, by columns */

static int global(int local, int coordinate)
{
    return (local / BLOCK * SIDE + coordinate) * BLOCK + local % BLOCK;
}

int main(int argc, char **argv)
{
    int provided, processes, context, extent, row, column;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_size(MPI_COMM_WORLD, &processes);
    if (processes != SIDE * SIDE) {
        (void)fputs("Run this on four processes.\n", stderr);
        MPI_Finalize();
        return 1;
    }
    Cblacs_get(-1, 0, &context);
    Cblacs_gridinit(&context, "Row", SIDE, SIDE);
    Cblacs_gridinfo(context, &extent, &extent, &row, &column);
    const int desca[] = {1, context, N, N, BLOCK, BLOCK, 0, 0, OWN},
              descx[] = {1, context, N, COLUMNS, BLOCK, BLOCK, 0, 0, OWN};

    /* B is the first columns of A, which is then made 2^1100 times as small. So X is 2^1100 times
     * those of the identity, which no double can hold. */
    for (int j = 0; j < OWN; j++) {
        for (int i = 0; i < OWN; i++) {
            const int gi = global(i, row), gj = global(j, column);
            const double entry = sin((gi + 1.0) * (gj + 2) * (gi + gj + 1));
            a[j][i] = ldexp(entry, -600);
            if (j < COLUMNS / SIDE)
                x[j][i] = ldexp(entry, 500);
        }
    }

    const int n = N, columns = COLUMNS, one = 1, lwork = WORK;
    int pivots[OWN + BLOCK], iwork[WORK], result;
    double rcond = 0;
    const double norm = pdlange_("1", &n, &n, *a, &one, &one, desca, work, 1);
    pdgetrf_(&n, &n, *a, &one, &one, desca, pivots, &result);
    if (result == 0)
        pdgecon_("1", &n, *a, &one, &one, desca, &norm, &rcond, work, &lwork, iwork, &lwork,
                 &result, 1);

    /* L Y = 2^e P B, then U X = 2^f Y, so that A X = 2^(e + f) B. */
    int64_t e[COLUMNS] = {0}, f[COLUMNS] = {0};
    const int descp[] = {1, context, N + SIDE * BLOCK, 1, BLOCK, 1, 0, column, OWN + BLOCK};
    pdlapiv_("Forward", "Rows", "Column", &n, &columns, *x, &one, &one, descx, pivots, &one, &one,
             descp, iwork, 1, 1, 1);
    if (result == 0)
        result = blatrs_pdsolve(BLATRS_LEFT, BLATRS_LOWER, BLATRS_NO_TRANS, BLATRS_UNIT, N, COLUMNS,
                                *a, 1, 1, desca, *x, 1, 1, descx, NULL, e, NULL);
    if (result == 0)
        result = blatrs_pdsolve(BLATRS_LEFT, BLATRS_UPPER, BLATRS_NO_TRANS, BLATRS_NON_UNIT, N,
                                COLUMNS, *a, 1, 1, desca, *x, 1, 1, descx, NULL, f, NULL);

    double own_error = 0, error;
    for (int j = 0; j < COLUMNS / SIDE; j++) {
        const int gj = global(j, column);
        for (int i = 0; i < OWN; i++)
            own_error = fmax(own_error, fabs(scalbln(x[j][i], -(e[gj] + f[gj]) - 1100) -
                                             (global(i, row) == gj)));
    }
    MPI_Allreduce(&own_error, &error, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (row == 0 && column == 0)
        printf("%s: X is held times 2^%d. rcond is %.2e, so expect errors up to %.0e; the largest "
               "is %.0e\n",
               blatrs_strerror(result), (int)(e[0] + f[0]), rcond, 0x1p-52 / rcond, error);
    MPI_Finalize();
    return result != 0 || !(error < 0x1p-52 / rcond);
}
