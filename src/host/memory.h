/* The memory that the library takes from the process that it runs in. */
#ifndef BLATRS_MEMORY_H
#define BLATRS_MEMORY_H

#include "base/common.h"

#define MEGABYTE ((size_t)1 << 20)

/* Memory that starts on a cache line, or null. Release it with free. */
void *blatrs_allocate(size_t bytes);
void *blatrs_allocate_zeros(size_t bytes);

/* The same for the workspace of a solve, which may be kept for the next. */
void *blatrs_take_workspace(size_t bytes);
void blatrs_return_workspace(void *memory);

/* A host's threads may have little stack, so a call takes what it needs of it up to this much. The
 * memory starts on a cache line, and lasts until the block that took it ends. */
enum { MOST_STACK_WORKSPACE = 48 * 1024 };
#define ON_STACK(bytes) __builtin_alloca_with_align(bytes, (size_t)CACHE_LINE * 8)

/* OpenMP and BLIS end the process when they run out of memory, so a call looks for room first. */
bool blatrs_has_room(size_t bytes);
bool blatrs_has_address_limit(void);

/* Room that was found can be gone a moment later, as malloc sets some aside for each thread that it
 * meets. So where address space is limited, that much for so many threads is held while looking. */
struct margin {
    void *memory;
    size_t bytes;
    bool is_taken;
};

struct margin blatrs_take_margin(int threads);
void blatrs_return_margin(struct margin margin);

/* reserve.c, for the drop-ins, which cannot fail: room for `count` doubles, from the heap or else
 * from a static reserve. It is null if that is too small, or in use. */
double *blatrs_borrow_memory(int64_t count);
void blatrs_return_memory(double *memory);

/* Cuts arrays from one block. With null memory it only counts, so that the code which lays a
 * workspace out also sizes it. */
struct arena {
    char *memory;
    size_t used;
};

/* The bytes of an array, in whole cache lines. */
INLINE size_t in_lines(int64_t count, size_t size)
{
    return ((size_t)count * size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
}

INLINE void *take(struct arena *arena, int64_t count, size_t size)
{
    void *start = arena->memory ? arena->memory + arena->used : NULL;
    arena->used += in_lines(count, size);
    return start;
}

#endif
