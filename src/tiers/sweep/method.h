/* How a triangle is swept. This orders every sum, so it follows from the problem alone. */
#ifndef BLATRS_METHOD_H
#define BLATRS_METHOD_H

#include "kernels/kernels.h"

enum {
    LONGEST_TILE = 1024,
    SMALL_TILE = 64,
    SHORT_TILE = 32,        /* for columns that overflow within a longer one */
    SMALL_ORDER = 256,      /* up to here A stays in cache, and a BLIS call does not pay */
    MEDIUM_ORDER = 1024,    /* up to here short tiles are better, unless gemm is used */
    CACHED_BYTES = 10 << 20 /* up to here one column is quicker on one thread */
};

struct method {
    const struct kernels *kernels;
    const struct panel_kernels *panel_kernels;
    void (*update_few)(const struct update *u); /* for contiguous columns of A, or null */
    int64_t tile;                               /* rows */
    int64_t block_of_l; /* the columns of an indefinite factor that are taken together */
    bool uses_gemm, flushes;
    bool others_flush; /* perhaps, on a grid */
};

struct method TYPED(choose_method)(const struct triangle *t, int64_t columns, bool shifted);

INLINE double bytes_of(const struct triangle *t)
{
    return (double)t->order * (double)t->order / 2 * sizeof(scalar);
}

#endif
