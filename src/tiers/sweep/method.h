/* How a triangle is swept. The route chooses it, and it decides the order of every sum. */
#ifndef BLATRS_METHOD_H
#define BLATRS_METHOD_H

#include "kernels/kernels.h"

enum {
    LONGEST_TILE = 1024,
    SHORT_TILE = 32 /* for columns that overflow within a longer one */
};

struct method {
    const struct kernels *kernels;
    const struct panel_kernels *panel_kernels;
    void (*update_few)(const struct update *u); /* for contiguous columns of A, or null */
    int64_t tile;                               /* rows */
    int64_t block_of_l; /* the columns of an indefinite factor that are taken together */
    bool uses_gemm, flushes;
    bool others_flush; /* on a grid: whether another process may be flushing */
};

#endif
