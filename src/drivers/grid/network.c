#include "drivers/grid/network.h"

#include <limits.h>
#include <stdlib.h>

/* BLACS installs no header. Cblacs_get would grow a table without a lock, so the Fortran call is
 * used. */
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void blacs_get_(const int *context, const int *what, int *value);
enum { COMMUNICATOR_OF_GRID = 10 };

struct network {
    MPI_Comm communicator; /* our own duplicate, where the host's messages are not */
    MPI_Request failure;   /* of another process */
    bool failed;
    bool is_leaving; /* others may have left, and must be sent nothing more */
    int64_t mailbox[MAILBOX_BYTES / sizeof(int64_t)];
    char notice;
};

static void tell_of_failure(MPI_Comm communicator, int rank)
{
    static const char notice = 1;
    MPI_Request request;
    if (MPI_Isend(&notice, 1, MPI_BYTE, rank, FAILURE_TAG, communicator, &request) == MPI_SUCCESS)
        (void)MPI_Request_free(&request);
}

static void tell_all(const struct grid *grid, MPI_Comm communicator)
{
    for (int rank = 0; rank < grid->rows * grid->columns; rank++)
        if (rank != rank_in(grid))
            tell_of_failure(communicator, rank);
}

static bool succeeds(const struct grid *grid, int result)
{
    if (result != MPI_SUCCESS && !grid->network->failed) {
        grid->network->failed = true;
        if (!grid->network->is_leaving)
            tell_all(grid, grid->network->communicator);
    }
    return !grid->network->failed;
}

bool blatrs_has_failed(const struct grid *grid)
{
    return !grid->network || grid->network->failed;
}

static struct grid grid_of(const int *descriptor)
{
    struct grid grid = {.context = descriptor ? descriptor[DESCRIPTOR_CONTEXT] : -1};
    if (descriptor)
        Cblacs_gridinfo(grid.context, &grid.rows, &grid.columns, &grid.row, &grid.column);
    grid.rows = grid.rows > 0 ? grid.rows : 0;
    return grid;
}

/* Nothing is kept between calls, since BLACS reuses the numbers of contexts. */
bool blatrs_join_grid(struct grid *grid, const int *descriptor, const int *other)
{
    const struct grid one = grid_of(descriptor), two = grid_of(other);
    *grid = two.rows * two.columns > one.rows * one.columns ? two : one;
    if (grid->rows == 0)
        return false;
    int handle, level = MPI_THREAD_SINGLE;
    MPI_Comm own;
    blacs_get_(&grid->context, &(int){COMMUNICATOR_OF_GRID}, &handle);
    if (MPI_Comm_dup(MPI_Comm_f2c((MPI_Fint)handle), &own) != MPI_SUCCESS)
        return true;
    struct network *net = grid->network = malloc(sizeof *net);
    if (!net) {
        tell_all(grid, own);
        return true;
    }
    net->communicator = own;
    net->failed = net->is_leaving = false;
    blatrs_start_receive(grid, &net->notice, 1, MPI_ANY_SOURCE, FAILURE_TAG, &net->failure);
    grid->allows_threads = succeeds(grid, MPI_Query_thread(&level)) && level != MPI_THREAD_SINGLE;
    return true;
}

/* A message to a process that has freed the communicator could turn up in a later one. So each
 * reports up a tree, and leaves only when word has come back down; after reporting it tells of a
 * failure only those below it. */
static void agree_to_leave(const struct grid *grid)
{
    struct network *net = grid->network;
    const int me = rank_in(grid), first = 2 * me + 1,
              end = (int)smaller(first + 2, (int64_t)grid->rows * grid->columns);
    MPI_Request request = MPI_REQUEST_NULL;
    for (int child = first; child < end; child++)
        (void)blatrs_receive(grid, net->mailbox, 1, child, COLLECTIVE_TAG);
    net->mailbox[0] = 0;
    if (me > 0)
        blatrs_start_send(grid, net->mailbox, 1, (me - 1) / 2, COLLECTIVE_TAG, &request);
    if (net->failed)
        return;
    net->is_leaving = true;
    if (me > 0 && blatrs_wait(grid, &request, 1))
        (void)blatrs_receive(grid, net->mailbox, 1, (me - 1) / 2, COLLECTIVE_TAG);
    for (int child = first; child < end; child++) {
        blatrs_start_send(grid, net->mailbox, 1, child, COLLECTIVE_TAG, &request);
        if (net->failed)
            tell_of_failure(net->communicator, child);
        (void)blatrs_wait(grid, &request, 1);
    }
}

/* After a failure the communicator stays, or a later one could take its number and its messages. */
bool blatrs_leave_grid(const struct grid *grid)
{
    struct network *net = grid->network;
    MPI_Status status;
    int cancelled = 0;
    if (!blatrs_has_failed(grid))
        agree_to_leave(grid);
    if (blatrs_has_failed(grid) || MPI_Cancel(&net->failure) != MPI_SUCCESS ||
        MPI_Wait(&net->failure, &status) != MPI_SUCCESS ||
        MPI_Test_cancelled(&status, &cancelled) != MPI_SUCCESS || !cancelled)
        return false;
    const bool freed = MPI_Comm_free(&net->communicator) == MPI_SUCCESS;
    free(net);
    return freed;
}

void *blatrs_mailbox(const struct grid *grid)
{
    return grid->network->mailbox;
}

void blatrs_start_send(const struct grid *grid, const void *data, size_t bytes, int rank, int tag,
                       MPI_Request *request)
{
    *request = MPI_REQUEST_NULL;
    if (!blatrs_has_failed(grid))
        (void)succeeds(grid, bytes > INT_MAX ? MPI_ERR_COUNT
                                             : MPI_Isend(data, (int)bytes, MPI_BYTE, rank, tag,
                                                         grid->network->communicator, request));
}

void blatrs_start_receive(const struct grid *grid, void *data, size_t bytes, int rank, int tag,
                          MPI_Request *request)
{
    *request = MPI_REQUEST_NULL;
    if (!blatrs_has_failed(grid))
        (void)succeeds(grid, bytes > INT_MAX ? MPI_ERR_COUNT
                                             : MPI_Irecv(data, (int)bytes, MPI_BYTE, rank, tag,
                                                         grid->network->communicator, request));
}

bool blatrs_wait(const struct grid *grid, MPI_Request *requests, int count)
{
    for (int i = 0; i < count && !blatrs_has_failed(grid); i++) {
        if (requests[i] == MPI_REQUEST_NULL)
            continue;
        MPI_Request either[] = {grid->network->failure, requests[i]};
        int which = 0;
        if (succeeds(grid, MPI_Waitany(2, either, &which, MPI_STATUS_IGNORE)) && which == 0)
            grid->network->failed = true;
        requests[i] = MPI_REQUEST_NULL;
    }
    return !blatrs_has_failed(grid);
}

bool blatrs_receive(const struct grid *grid, void *data, size_t bytes, int rank, int tag)
{
    MPI_Request request;
    blatrs_start_receive(grid, data, bytes, rank, tag, &request);
    return blatrs_wait(grid, &request, 1);
}

bool blatrs_poll(const struct grid *grid, MPI_Request *requests, int count)
{
    bool any = false;
    for (int i = 0, done = 0; i < count && !blatrs_has_failed(grid); i++)
        if (requests[i] != MPI_REQUEST_NULL)
            any |= succeeds(grid, MPI_Test(&requests[i], &done, MPI_STATUS_IGNORE)) && !done;
    return any;
}
