/* How a problem is cut up. */
#ifndef BLATRS_PLAN_H
#define BLATRS_PLAN_H

#include "kernels/kernels.h"
#include "solve/problem.h"

enum {
    STREAMING_BYTES = 1024,  /* of a row of the widest panel that does without gemm */
    ROWS_FOR_A_THREAD = 400, /* of a panel, that pay for waiting after each tile */
    LONGEST_TILE = 512,
    SMALL_TILE = 64,
    SHORT_TILE = 32 /* for columns that overflow within a longer one */
};

/* This fixes the order of every sum, so it follows from the problem alone. */
struct method {
    const struct kernels *kernels;
    const struct panel_kernels *panel_kernels;
    void (*update_few)(const struct update *u); /* for contiguous columns of A, or null */
    int64_t tile;                               /* rows */
    bool uses_gemm, flushes;
};

/* The rest only shares out the work. Each owner sweeps a panel at a time, and any other threads
 * help them with the rows. */
struct plan {
    struct method method;
    int64_t panels, widest_panel;
    int64_t window_rows; /* 0 unless a panel is too long to hold */
    struct team_size team;
};

struct method TYPED(choose_method)(const struct triangle *t, int64_t columns, bool shifted);

/* `threads` is a limit, or 0 for the default. */
struct plan TYPED(make_plan)(const struct problem *p, int threads);

/* For this many operations on vectors. */
int TYPED(threads_worth_using)(double operations, int threads);

#endif
