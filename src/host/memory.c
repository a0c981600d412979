#include "host/memory.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

#define HUGE_PAGE (2 * MEGABYTE)
#define LEAST_KEPT (30 * MEGABYTE)
#define MOST_KEPT (320 * MEGABYTE)

void *blatrs_allocate(size_t bytes)
{
    void *memory = NULL;
    if (posix_memalign(&memory, CACHE_LINE, bytes) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    /* Faulting in a fresh panel by small pages takes a tenth as long as solving it. */
    const size_t lead = -(uintptr_t)memory % HUGE_PAGE;
    if (bytes >= lead + HUGE_PAGE)
        (void)madvise((char *)memory + lead, (bytes - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return memory;
}

/* malloc reuses smaller blocks, but maps these afresh, which adds 7% to a solve. So the latest one
 * is kept, with its size in its first word. */
static size_t *_Atomic kept_workspace;

void *blatrs_take_workspace(size_t bytes)
{
    size_t *kept = bytes >= LEAST_KEPT ? atomic_exchange(&kept_workspace, NULL) : NULL;
    if (kept && *kept == bytes)
        return kept;
    free(kept);
    return blatrs_allocate(bytes);
}

void blatrs_return_workspace(void *memory, size_t bytes)
{
    if (memory && bytes >= LEAST_KEPT && bytes <= MOST_KEPT) {
        *(size_t *)memory = bytes;
        memory = atomic_exchange(&kept_workspace, memory);
    }
    free(memory);
}

__attribute__((destructor)) static void free_kept_workspace(void)
{
    free(atomic_exchange(&kept_workspace, NULL));
}

bool blatrs_has_room(size_t bytes)
{
    void *trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}
