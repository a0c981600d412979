/* What ScaLAPACK's routines share: errors, and workspace. */
#ifndef BLATRS_SCALAPACK_CALLS_H
#define BLATRS_SCALAPACK_CALLS_H

#include "drivers/grid/problem.h"
#include "fronts/lapack/flags.h"
#include "host/memory.h"

#include <stdlib.h>
#include <time.h>

#define ROUTINE(name) JOIN(p, LETTER, name##_)

void pxerbla_(const int *context, const char *routine, const int *position, size_t length);

/* Tells PXERBLA of any fault, and returns INFO. */
static inline int report_fault(int context, const char *routine, int fault)
{
    const int position = fault % FAULT(1) ? fault : fault / FAULT(1);
    if (fault)
        pxerbla_(&context, routine, &position, strlen(routine));
    return -position;
}

enum { INFO_OF_FAILURE = 1 }; /* of MPI */

/* For a process that is not in the descriptor's grid. */
INLINE int fault_of_context(int position)
{
    return FAULT(position) + DESCRIPTOR_CONTEXT + 1;
}

/* None of the routines can report a lack of memory. ScaLAPACK's own allocate too, and abort. */
static inline void *take_without_fail(size_t bytes)
{
    void *memory;
    while (!(memory = blatrs_borrow_memory((int64_t)(bytes / sizeof(double)) + 1)))
        (void)nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    return memory;
}

/* After a failure, MPI may still be using it. */
static inline void give_back(const struct grid *grid, void *workspace)
{
    if (!blatrs_has_failed(grid))
        blatrs_return_memory(workspace);
}

#endif
