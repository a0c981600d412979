#include "grid/grid.h"

#include <limits.h>
#include <mpi.h>

/* BLACS installs no header. */
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void Cblacs_get(int context, int what, int *value);
MPI_Comm Cblacs2sys_handle(int handle);
enum { HANDLE_OF_GRID = 10 };

static MPI_Comm communicator_of(const struct grid *grid)
{
    return MPI_Comm_f2c((MPI_Fint)grid->communicator);
}

/* Nothing is kept between calls, since BLACS reuses the numbers of contexts. */
bool blatrs_join_grid(struct grid *grid, int context)
{
    *grid = (struct grid){.context = context, .rows = -1};
    Cblacs_gridinfo(context, &grid->rows, &grid->columns, &grid->row, &grid->column);
    if (grid->rows < 1)
        return false;
    int handle;
    MPI_Comm own;
    Cblacs_get(context, HANDLE_OF_GRID, &handle);
    MPI_Comm_dup(Cblacs2sys_handle(handle), &own);
    grid->communicator = (int)MPI_Comm_c2f(own);
    return true;
}

void blatrs_leave_grid(const struct grid *grid)
{
    MPI_Comm own = communicator_of(grid);
    MPI_Comm_free(&own);
}

/* NOLINTBEGIN(performance-no-int-to-ptr): MPI_IN_PLACE is such a cast */

void blatrs_largest_on_grid(const struct grid *grid, int64_t *values, int64_t count)
{
    MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_INT64_T, MPI_MAX, communicator_of(grid));
}

/* One process adds, as MPI does not promise that an Allreduce gives all the same bits. */
void blatrs_sum_on_grid(const struct grid *grid, double *values, int64_t count)
{
    MPI_Reduce(rank_in(grid) == 0 ? MPI_IN_PLACE : values, rank_in(grid) == 0 ? values : NULL,
               (int)count, MPI_DOUBLE, MPI_SUM, 0, communicator_of(grid));
    blatrs_broadcast(grid, 0, values, (size_t)count * sizeof *values);
}

/* NOLINTEND(performance-no-int-to-ptr) */

void blatrs_broadcast(const struct grid *grid, int rank, void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += INT_MAX)
        MPI_Bcast((char *)data + done, (int)smaller(INT_MAX, (int64_t)(bytes - done)), MPI_BYTE,
                  rank, communicator_of(grid));
}

/* The largest complement is that of the smallest value. */
int blatrs_agree(const struct grid *grid, int fault, const struct shared_values *shared)
{
    int64_t extreme[MOST_SHARED_VALUES + 1][2] = {{fault ? INT_MAX - fault : 0}};
    for (int i = 0; i < shared->count; i++) {
        /* A process with an illegal value will be blamed for that, and not for differing. */
        const bool counts = fault == 0 || shared->fault[i] / FAULT(1) < fault / FAULT(1);
        extreme[i + 1][0] = counts ? shared->value[i] : INT64_MIN;
        extreme[i + 1][1] = counts ? ~shared->value[i] : INT64_MIN;
    }
    blatrs_largest_on_grid(grid, extreme[0], 2 * ((int64_t)shared->count + 1));
    fault = extreme[0][0] ? INT_MAX - (int)extreme[0][0] : 0;
    for (int i = 0; i < shared->count; i++)
        if (extreme[i + 1][0] > ~extreme[i + 1][1])
            fault = first_fault(fault, shared->fault[i]);
    return fault;
}
