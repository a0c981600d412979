/* Matrices in ScaLAPACK's layout, and what can be done with them, without mpi.h. Every process of
 * the grid makes each call that takes one. */
#ifndef BLATRS_GRID_H
#define BLATRS_GRID_H

#include "drivers/grid/axis.h"

struct grid {
    int context;
    int rows, columns, row, column;
    bool allows_threads;
    struct network *network;
};

/* For one descriptor or two, of which either may be null. Where they name different grids it is the
 * larger, on which all can learn of that fault. False, at once, on a process that is in neither. */
bool blatrs_join_grid(struct grid *grid, const int *descriptor, const int *other);
/* Whether a call of MPI has failed, here or on another process. See network.h. */
bool blatrs_has_failed(const struct grid *grid);
/* Returns false if one has. */
bool blatrs_leave_grid(const struct grid *grid);

INLINE int rank_in(const struct grid *grid)
{
    return grid->row * grid->columns + grid->column;
}

/* Each value becomes the largest on any process, the sum over all, or that of one. */
void blatrs_largest_on_grid(const struct grid *grid, int64_t *values, int64_t count);
void blatrs_sum_on_grid(const struct grid *grid, double *values, int64_t count);
void blatrs_broadcast(const struct grid *grid, int rank, void *data, size_t bytes);

/* A fault is 100 times the position of an argument, plus that of an entry if it is a descriptor. */
#define FAULT(position) (100 * (position))

INLINE int first_fault(int one, int other)
{
    return one == 0 || (other != 0 && other < one) ? other : one;
}

/* Arguments that must be the same on every process. */
enum { MOST_SHARED_VALUES = 48 };
struct shared_values {
    int count;
    int64_t value[MOST_SHARED_VALUES];
    int fault[MOST_SHARED_VALUES]; /* if it differs */
};

INLINE void must_share(struct shared_values *shared, int64_t value, int fault)
{
    shared->value[shared->count] = value;
    shared->fault[shared->count++] = fault;
}

/* The first fault on any process, or 0. It means nothing after a failure. */
int blatrs_agree(const struct grid *grid, int fault, const struct shared_values *shared);

/* A submatrix as its caller gives it. */
struct submatrix {
    int64_t rows, columns, i, j; /* the last two are one-based */
    const int *descriptor;
    int position;      /* of the descriptor, which follows the array and the two offsets */
    int size_position; /* if not 0, it is blamed for a matrix that only ends outside */
};

enum { DESCRIPTOR_CONTEXT = 1 };

struct layout {
    struct axis rows, columns;
    int64_t leading;
};

/* Returns this process's first fault, as PBLAS would find it, and adds to `shared`. The sizes are
 * not checked. */
int blatrs_read_layout(const struct grid *grid, const struct submatrix *given,
                       struct layout *layout, struct shared_values *shared);

#endif
