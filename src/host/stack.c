#include "host/stack.h"

#include "host/memory.h"
#include "host/process.h"

#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <ucontext.h>

enum { NEW_STACK = 2 * AMPLE_STACK, UNKNOWN = 1 };

struct new_stack {
    char room[NEW_STACK];
    ucontext_t own, callers;
    deep_task *task;
    const void *what;
    const struct caller *caller;
    int result;
};

static THREAD_LOCAL uintptr_t stack_floor; /* 0 until it is needed */
/* The latest that this thread has entered. A longjmp may have left it. */
static THREAD_LOCAL struct new_stack *entered;

/* The C library would read all the process's mappings for the first thread. */
static uintptr_t find_floor(uintptr_t here)
{
    const uintptr_t top = getauxval(AT_EXECFN);
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0 && syscall(SYS_gettid) == getpid() && top > here &&
        top - here < limit.rlim_cur)
        return limit.rlim_cur < top ? top - limit.rlim_cur : UNKNOWN;
    pthread_attr_t attributes;
    void *lowest = NULL;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return UNKNOWN;
    (void)pthread_attr_getstack(&attributes, &lowest, &(size_t){0});
    (void)pthread_attr_destroy(&attributes);
    return lowest ? (uintptr_t)lowest : UNKNOWN;
}

bool blatrs_has_stack_for(size_t bytes)
{
    const uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (stack_floor == 0) {
        const struct quiet_section section = begin_quietly();
        stack_floor = find_floor(here);
        end_quietly(section);
    }
    const uintptr_t floor =
        here - (uintptr_t)entered < NEW_STACK ? (uintptr_t)entered : stack_floor;
    return SANITIZES_ADDRESSES || here - floor >= bytes;
}

static void enter_new_stack(void)
{
    struct new_stack *s = entered;
    s->result = s->task(s->what, s->caller);
}

/* Apart, since a compiler must take it that these calls return twice. */
static NOINLINE bool switch_to(struct new_stack *s)
{
    if (getcontext(&s->own) != 0)
        return false;
    s->own.uc_stack = (stack_t){.ss_sp = s->room, .ss_size = sizeof s->room};
    s->own.uc_link = &s->callers;
    makecontext(&s->own, enter_new_stack, 0);
    return swapcontext(&s->callers, &s->own) == 0;
}

bool blatrs_try_on_new_stack(deep_task *task, const void *what, const struct caller *caller,
                             int *result)
{
    struct new_stack *const earlier = entered, *s = blatrs_allocate(sizeof *s);
    if (!s)
        return false;

    s->task = task;
    s->what = what;
    s->caller = caller;
    s->result = 0;
    entered = s;
    const bool has_run = switch_to(s);
    *result = s->result;
    entered = earlier;
    free(s);
    return has_run;
}
