/* BLATRS_VERBOSE: which routines a process calls, and which tiers finish their columns. */
#ifndef BLATRS_CALLS_H
#define BLATRS_CALLS_H

#include "base/common.h"

#include <stdatomic.h>

extern atomic_bool blatrs_is_quiet; /* false until the first call has read the environment */
__attribute__((cold)) void blatrs_count_call(const char *routine);
__attribute__((cold)) void blatrs_count_columns(const char *tier, int64_t columns);

INLINE bool is_counting(void)
{
    return !atomic_load_explicit(&blatrs_is_quiet, memory_order_relaxed);
}

/* Every entry point starts with this. The name must be a constant. */
INLINE void note_call(const char *routine)
{
    if (is_counting())
        blatrs_count_call(routine);
}

#endif
