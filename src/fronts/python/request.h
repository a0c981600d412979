/* A call from Python, with the buffers of its arrays. */
#ifndef BLATRS_PYTHON_REQUEST_H
#define BLATRS_PYTHON_REQUEST_H

#define Py_LIMITED_API 0x030b0000
#include <Python.h>

#include "fronts/python/call.h"

enum { MOST_DIMENSIONS = 64, INTERRUPTED = -100 };

/* The dimensions before those of the matrices. Steps are in bytes, and 0 where an operand is
 * shared. */
struct stack {
    int dimensions;
    int64_t shape[MOST_DIMENSIONS], step[OPERANDS][MOST_DIMENSIONS];
};

struct request {
    struct call call;
    struct stack stack;
    const struct precision *precision;
    bool checks_finite;
    Py_buffer views[OPERANDS];
    PyThreadState *thread; /* while the GIL is released */
    double unheeded_work;  /* since the last look for a signal */
};

/* shapes.c: fills in the stack and the operands from the views, and returns whether they fit. */
bool blatrs_describe_arrays(struct request *r);

/* stack.c: solves every system, without the GIL. Returns the worst result, or the first refusal. */
int64_t blatrs_walk_stack(struct request *r);

#endif
