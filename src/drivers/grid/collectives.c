/* Collectives along a binomial tree. MPI's own could not be left when another process fails, and do
 * not promise every process the same bits. */
#include "drivers/grid/network.h"

#include <limits.h>
#include <string.h>

static void send_mailbox(const struct grid *grid, size_t bytes, int rank)
{
    MPI_Request request;
    blatrs_start_send(grid, blatrs_mailbox(grid), bytes, rank, COLLECTIVE_TAG, &request);
    (void)blatrs_wait(grid, &request, 1);
}

void blatrs_broadcast(const struct grid *grid, int rank, void *data, size_t bytes)
{
    const int size = grid->rows * grid->columns, place = (rank_in(grid) - rank + size) % size;
    int reach = 1;
    while (reach < size && !(place & reach))
        reach *= 2;
    for (size_t done = 0; done < bytes && !blatrs_has_failed(grid); done += MAILBOX_BYTES) {
        const size_t count = (size_t)smaller(MAILBOX_BYTES, (int64_t)(bytes - done));
        if (place == 0)
            memcpy(blatrs_mailbox(grid), (char *)data + done, count);
        else if (blatrs_receive(grid, blatrs_mailbox(grid), count, (place - reach + rank) % size,
                                COLLECTIVE_TAG))
            memcpy((char *)data + done, blatrs_mailbox(grid), count);
        for (int step = reach / 2; step > 0; step /= 2)
            if (place + step < size)
                send_mailbox(grid, count, (place + step + rank) % size);
    }
}

typedef void combination(void *values, const void *others, size_t count);

/* Of words of 8 bytes. */
static void reduce_to_all(const struct grid *grid, void *values, int64_t count,
                          combination *combine)
{
    const int size = grid->rows * grid->columns, me = rank_in(grid);
    const size_t bytes = (size_t)count * sizeof(int64_t);
    for (size_t done = 0; done < bytes && !blatrs_has_failed(grid); done += MAILBOX_BYTES) {
        const size_t part = (size_t)smaller(MAILBOX_BYTES, (int64_t)(bytes - done));
        int step = 1;
        for (; step < size && !(me & step); step *= 2)
            if (me + step < size &&
                blatrs_receive(grid, blatrs_mailbox(grid), part, me + step, COLLECTIVE_TAG))
                combine((char *)values + done, blatrs_mailbox(grid), part / sizeof(int64_t));
        if (me > 0 && !blatrs_has_failed(grid)) {
            memcpy(blatrs_mailbox(grid), (char *)values + done, part);
            send_mailbox(grid, part, me - step);
        }
    }
    blatrs_broadcast(grid, 0, values, bytes);
}

static void keep_larger(void *values, const void *others, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ((int64_t *)values)[i] = larger(((int64_t *)values)[i], ((const int64_t *)others)[i]);
}

static void add_up(void *values, const void *others, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ((double *)values)[i] += ((const double *)others)[i];
}

void blatrs_largest_on_grid(const struct grid *grid, int64_t *values, int64_t count)
{
    reduce_to_all(grid, values, count, keep_larger);
}

void blatrs_sum_on_grid(const struct grid *grid, double *values, int64_t count)
{
    reduce_to_all(grid, values, count, add_up);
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
