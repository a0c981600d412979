#include "host/memory.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

/* A dense matrix with columns this long takes terabytes. The pages cost nothing until used. */
enum { RESERVE_COUNT = 1 << 21 };

static _Alignas(CACHE_LINE) double reserve[RESERVE_COUNT];

/* The process whose thread has the reserve, or 0. A child of fork sees that it is not its own. */
static _Atomic pid_t borrower;

double *blatrs_borrow_memory(int64_t count)
{
    double *memory = blatrs_allocate((size_t)count * sizeof *memory);
    if (memory || count > RESERVE_COUNT)
        return memory;
    const pid_t self = getpid();
    return atomic_exchange(&borrower, self) != self ? reserve : NULL;
}

void blatrs_return_memory(double *memory)
{
    if (memory == reserve)
        atomic_store(&borrower, 0);
    else
        free(memory);
}
