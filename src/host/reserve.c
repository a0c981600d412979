#include "host/memory.h"

#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

/* A dense matrix of this order takes 4 TB or more. The pages cost nothing until they are used. */
enum { RESERVE_COUNT = 1 << 20 };

static _Alignas(CACHE_LINE) double reserve[RESERVE_COUNT];

/* The process whose thread has the reserve, or 0. A child of fork sees that it is not its own. */
static _Atomic pid_t borrower;

double *blatrs_borrow_reserve(int64_t count)
{
    const pid_t self = getpid();
    if (count <= RESERVE_COUNT && atomic_exchange(&borrower, self) != self)
        return reserve;
    (void)nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    return NULL;
}

void blatrs_return_reserve(void)
{
    atomic_store(&borrower, 0);
}
