/* Many systems of one shape. Small ones are solved side by side, in the lanes of vectors, and
 * those with one matrix as its columns. Any other, and any whose answer those cannot vouch for,
 * goes to the one solve alone. */
#ifndef BLATRS_BATCH_H
#define BLATRS_BATCH_H

#include "solve/route.h"

struct batch {
    struct problem first; /* its scales and exponents are followed by those of the others */
    int64_t count;
    ptrdiff_t a_stride, b_stride; /* in reals */
    ptrdiff_t pivot_stride;       /* the pivots have 32 bits */
    int *results;                 /* may be null */
};

INLINE void pose_system(struct problem *p, const struct batch *batch, int64_t system)
{
    const struct problem *first = &batch->first;
    for (int factor = 0; factor < p->factors && order_of(p) > 0; factor++)
        p->factor[factor].t.entries.at =
            first->factor[factor].t.entries.at + system * batch->a_stride;
    if (order_of(p) > 0 && p->columns > 0)
        p->b.at = first->b.at + system * batch->b_stride;
    if (first->interchanges.rows.at)
        p->interchanges.rows.at =
            (const int32_t *)first->interchanges.rows.at + system * batch->pivot_stride;
    p->scale = first->scale ? first->scale + system * p->columns : NULL;
    p->exponent = first->exponent ? first->exponent + system * p->columns : NULL;
}

/* batch.c: both return the largest BLATRS_ result, and need the default floating-point state. The
 * second is for one system that has failed among others, and cannot fail. */
int TYPED(solve_systems)(const struct batch *batch, const struct caller *caller);
int TYPED(solve_alone)(const struct batch *batch, int64_t system);

/* Systems are not read in the order of memory, which the hardware cannot follow. So a batch that is
 * too large for the caches is fetched ahead. */
INLINE bool comes_from_memory(const struct batch *batch)
{
    enum { LEAST_STREAMED_BYTES = 4 << 20 };
    return (double)batch->count * (double)(batch->a_stride + batch->b_stride) * sizeof(real) >
           LEAST_STREAMED_BYTES;
}

/* What a system's solve will read of A. As a function of its own, GCC would find that this has no
 * effect, and drop it. */
INLINE void fetch_system(const struct batch *batch, int64_t system)
{
    const struct const_block t = batch->first.factor[0].t.entries;
    const int64_t order = batch->first.factor[0].t.order;
    const bool reversed = t.row_step < 0, is_whole = batch->first.interchanges.rows.at; /* LU */
    const bool starts_at_diagonal = has_contiguous_columns(t) != reversed;
    const ptrdiff_t step = (reversed ? -1 : 1) * (t.row_step + t.column_step) - PARTS;
    const real *a =
        (reversed ? const_entry(t, order - 1, order - 1) : t.at) + system * batch->a_stride;
    for (int64_t line = 0; line < order; line++) {
        const int64_t first = starts_at_diagonal && !is_whole ? line : 0;
        const int64_t last = starts_at_diagonal || is_whole ? order - 1 : line;
        for (int64_t i = first; i < last; i += CACHE_LINE / (int64_t)sizeof(scalar))
            __builtin_prefetch(a + line * step + i * PARTS);
        __builtin_prefetch(a + line * step + last * PARTS);
    }
}

/* lanes.c: solves the systems from `first` up to `end`, and returns the largest result. */
typedef int lanes_solver(const struct batch *batch, int64_t first, int64_t end);
ONE_FOR_EACH_SET(lanes_solver, solve_side_by_side)

/* one_matrix.c: the same, in a workspace for each thread. */
struct gathering;
struct gathering *TYPED(lay_out_gathering)(const struct batch *batch, int threads,
                                           struct arena *arena);
int TYPED(solve_gathered)(struct gathering *g, const struct batch *batch, int64_t first,
                          int64_t end);

#endif
