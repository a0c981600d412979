#include "host/stack.h"

#include "host/memory.h"
#include "host/process.h"
#include "host/starting.h"

enum { NEW_STACK = 2 * AMPLE_STACK, UNKNOWN = 1 };

struct deep_call {
    deep_task *task;
    const void *what;
    const struct caller *caller;
    int result;
};

static THREAD_LOCAL uintptr_t stack_floor; /* 0 until it is needed */
/* The latest stack on the heap that this thread has entered. A longjmp may have left it. */
static THREAD_LOCAL struct new_stack *entered;

bool blatrs_has_stack_for(size_t bytes)
{
    const uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (stack_floor == 0) {
        const struct quiet_section section = begin_quietly();
        stack_floor = floor_of_stack(here);
        stack_floor = stack_floor ? stack_floor : UNKNOWN;
        end_quietly(section);
    }
    const uintptr_t floor =
        here - (uintptr_t)entered < NEW_STACK ? (uintptr_t)entered : stack_floor;
    return SANITIZES_ADDRESSES || here - floor >= bytes;
}

static void *make_call(void *call)
{
    struct deep_call *c = call;
    c->result = c->task(c->what, c->caller);
    return NULL;
}

#if HAVE_SWAPCONTEXT

struct new_stack {
    char room[NEW_STACK];
    struct stack_switch contexts;
    struct deep_call *call;
};

static void enter_new_stack(void)
{
    (void)make_call(entered->call);
}

static bool call_on_new_stack(struct deep_call *call)
{
    struct new_stack *const earlier = entered, *s = blatrs_allocate(sizeof *s);
    if (!s)
        return false;
    s->call = call;
    entered = s;
    const bool has_run = switch_stack(&s->contexts, s->room, sizeof s->room, enter_new_stack);
    entered = earlier;
    free(s);
    return has_run;
}

#else

/* A new thread inherits the floating-point state. */
static bool call_on_new_stack(struct deep_call *call)
{
    const struct quiet_section section = begin_quietly();
    pthread_t thread;
    const bool has_run =
        blatrs_start_thread(&thread, make_call, call, NEW_STACK) && pthread_join(thread, NULL) == 0;
    end_quietly(section);
    return has_run;
}

#endif

bool blatrs_try_on_new_stack(deep_task *task, const void *what, const struct caller *caller,
                             int *result)
{
    struct deep_call call = {task, what, caller, 0};
    const bool has_run = call_on_new_stack(&call);
    *result = call.result;
    return has_run;
}
