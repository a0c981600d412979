/* A stand-in for a static ScaLAPACK, on one process. As there, each function is a member of the
 * archive, and they share a table of grids. A macro chooses the member. */
#include <mpi.h>
#include <stdlib.h>

extern MPI_Comm *grids;
void Cblacs_gridinit(int *context);
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void blacs_get_(const int *context, const int *what, int *value);
void pxerbla_(void);
MPI_Comm Cblacs2sys_handle(int handle);

#if MEMBER == 1
MPI_Comm *grids;

void Cblacs_gridinit(int *context)
{
    static MPI_Comm only;
    only = MPI_COMM_SELF;
    grids = &only;
    *context = 0;
}
#elif MEMBER == 2
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column)
{
    *rows = *columns = grids && context == 0 ? 1 : -1;
    *row = *column = 0;
}
#elif MEMBER == 3
void blacs_get_(const int *context, const int *what, int *value)
{
    (void)what;
    *value = (int)MPI_Comm_c2f(grids[*context]);
}
#elif MEMBER == 4
void pxerbla_(void)
{
    abort();
}
#else
MPI_Comm Cblacs2sys_handle(int handle)
{
    return grids[handle];
}
#endif
