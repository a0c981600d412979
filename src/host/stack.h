/* A host's threads may have little stack. Work that would not fit moves to a stack on the heap. */
#ifndef BLATRS_STACK_H
#define BLATRS_STACK_H

#include "base/common.h"

enum {
    MODEST_STACK = 16 << 10, /* that any thread is taken to have */
    AMPLE_STACK = 192 << 10  /* for the deepest of all work */
};

struct caller;
typedef int deep_task(const void *what, const struct caller *caller);

/* True unless it is known not to: a coroutine's stack has no bounds that we can see. */
bool blatrs_has_stack_for(size_t bytes);

/* Returns false if there is no memory for one. */
bool blatrs_try_on_new_stack(deep_task *task, const void *what, const struct caller *caller,
                             int *result);

/* Returns the task's result. If no stack can be had, it takes its chance on the caller's. */
INLINE int run_with_stack(size_t bytes, deep_task *task, const void *what,
                          const struct caller *caller)
{
    int result;
    if (bytes > MODEST_STACK && !blatrs_has_stack_for(bytes) &&
        blatrs_try_on_new_stack(task, what, caller, &result))
        return result;
    return task(what, caller);
}

#endif
