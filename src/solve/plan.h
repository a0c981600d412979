/* How a problem is cut up. */
#ifndef BLATRS_PLAN_H
#define BLATRS_PLAN_H

#include "kernels/kernels.h"
#include "solve/solve.h"

struct plan {
    /* These fix the order of every sum, so they follow from the problem alone. */
    const struct kernels *kernels;
    const struct panel_kernels *panel_kernels;
    int64_t tile; /* rows */
    bool uses_gemm;

    /* These only share out the work. A crew is the threads that sweep one panel: a single thread,
     * unless there are too few columns to go round. */
    int64_t panels, widest_panel;
    int crews, crew_size;
};

/* `threads` is a limit, or 0 for the default. */
struct plan TYPED(make_plan)(const struct problem *p, int threads);

#endif
