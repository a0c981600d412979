#include "host/memory.h"

#include "host/platform.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define HUGE_PAGE (2 * MEGABYTE)
#define LEAST_KEPT (MEGABYTE / 8)
#define MOST_KEPT (320 * MEGABYTE)
#define MALLOC_ARENA (64 * MEGABYTE)
enum { ARENAS_FOR_A_CORE = 8 }; /* the most that malloc makes */
enum { MOST_WASTE = 16 };       /* how many times too large a kept workspace may be */

void *blatrs_allocate(size_t bytes)
{
    void *memory = NULL;
    if (posix_memalign(&memory, CACHE_LINE, bytes) != 0)
        return NULL;
    /* Faulting in a fresh panel by small pages takes a tenth as long as solving it. */
    const size_t lead = -(uintptr_t)memory % HUGE_PAGE;
    if (bytes >= lead + HUGE_PAGE)
        prefer_huge_pages((char *)memory + lead, (bytes - lead) / HUGE_PAGE * HUGE_PAGE);
    return memory;
}

void *blatrs_allocate_zeros(size_t bytes)
{
    void *memory = blatrs_allocate(bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

/* malloc reuses small blocks, but maps large ones afresh, which adds 7% or more to a solve. So the
 * latest one is kept. A workspace follows a line that holds its size. */
static size_t *_Atomic kept_workspace;

void *blatrs_take_workspace(size_t bytes)
{
    size_t *block = bytes >= LEAST_KEPT ? atomic_exchange(&kept_workspace, NULL) : NULL;
    if (!block || *block < bytes || *block / MOST_WASTE > bytes) {
        free(block);
        block = blatrs_allocate(CACHE_LINE + bytes);
        if (!block)
            return NULL;
        *block = bytes;
    }
    return (char *)block + CACHE_LINE;
}

void blatrs_return_workspace(void *memory)
{
    size_t *block = (size_t *)((char *)memory - CACHE_LINE);
    free(*block >= LEAST_KEPT && *block <= MOST_KEPT ? atomic_exchange(&kept_workspace, block)
                                                     : block);
}

__attribute__((destructor)) static void free_kept_workspace(void)
{
    free(atomic_exchange(&kept_workspace, NULL));
}

bool blatrs_has_room(size_t bytes)
{
    void *trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE, FRESH_ADDRESSES, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

bool blatrs_has_address_limit(void)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

struct margin blatrs_take_margin(int threads)
{
    if (threads <= 0 || !blatrs_has_address_limit())
        return (struct margin){NULL, 0, true};
    const int64_t arenas =
        smaller(threads, ARENAS_FOR_A_CORE * larger(1, sysconf(_SC_NPROCESSORS_ONLN)));
    const size_t bytes = (size_t)(arenas + 1) * MALLOC_ARENA; /* one more, to align one */
    void *memory = mmap(NULL, bytes, PROT_NONE, FRESH_ADDRESSES, -1, 0);
    return memory == MAP_FAILED ? (struct margin){NULL, 0, false}
                                : (struct margin){memory, bytes, true};
}

void blatrs_return_margin(struct margin margin)
{
    if (margin.memory)
        (void)munmap(margin.memory, margin.bytes);
}
