/* Calls both libraries for grids, and of the BLACS only what a C program must. */
#include <blatrs_mpi.h>
#include <mpi.h>

void Cblacs_gridinit(int *context);
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void pdtrcon_(const char *norm, const char *uplo, const char *diag, const int *n, const double *a,
              const int *ia, const int *ja, const int *desca, double *rcond, double *work,
              const int *lwork, int *iwork, const int *liwork, int *info);

int main(int argc, char **argv)
{
    const double a[] = {2, 0, 0, 8};
    const int one = 1, two = 2;
    int descriptor[] = {1, -1, 2, 2, 2, 2, 0, 0, 2}, rows, unused, info = 0;
    MPI_Init(&argc, &argv);
    Cblacs_gridinit(&descriptor[1]);
    Cblacs_gridinfo(descriptor[1], &rows, &unused, &unused, &unused);
#ifdef NATIVE
    double b[] = {2, 2, 0, 0}, found, scale;
    (void)one, (void)two;
    info = blatrs_pdsolve(BLATRS_LEFT, BLATRS_LOWER, BLATRS_NO_TRANS, BLATRS_NON_UNIT, 2, 1, a, 1,
                          1, descriptor, b, 1, 1, descriptor, &scale, NULL, NULL);
    found = b[1];
#else
    double work, found = 0;
    pdtrcon_("1", "L", "N", &two, a, &one, &one, descriptor, &found, &work, &one, &unused, &one,
             &info);
#endif
    MPI_Finalize();
    return rows != 1 || info != 0 || found != 0.25;
}
