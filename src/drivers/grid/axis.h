/* How one dimension of a submatrix is dealt out in blocks to one dimension of a process grid.
 * Indices count along the submatrix, from its far end if it is reversed. */
#ifndef BLATRS_AXIS_H
#define BLATRS_AXIS_H

#include "base/common.h"

struct axis {
    int64_t offset, length; /* within the whole matrix */
    int64_t first_block, block;
    int source;    /* the coordinate that has the first block */
    int processes; /* that the blocks go round; 1 if they are replicated */
    int copies;    /* more than 1 if every coordinate has them all. The source's copy is read. */
    int me, rank_step;
    bool reversed;
};

INLINE int64_t global_index(const struct axis *a, int64_t i)
{
    return a->offset + (a->reversed ? a->length - 1 - i : i);
}

INLINE int64_t block_of(const struct axis *a, int64_t global)
{
    return global < a->first_block ? 0 : 1 + (global - a->first_block) / a->block;
}

INLINE int64_t block_start(const struct axis *a, int64_t block)
{
    return block == 0 ? 0 : a->first_block + (block - 1) * a->block;
}

INLINE int owner_of(const struct axis *a, int64_t i)
{
    return a->processes == 1 ? a->source
                             : (int)((a->source + block_of(a, global_index(a, i))) % a->processes);
}

/* The end of the indices from i that lie in one block. */
INLINE int64_t run_end(const struct axis *a, int64_t i)
{
    if (a->processes == 1)
        return a->length;
    const int64_t global = global_index(a, i), block = block_of(a, global);
    return smaller(a->length, i + (a->reversed ? global + 1 - block_start(a, block)
                                               : block_start(a, block + 1) - global));
}

/* How many indices of the whole matrix a coordinate stores before this one. */
INLINE int64_t stored_before(const struct axis *a, int coordinate, int64_t global)
{
    if (a->processes == 1)
        return coordinate == a->source || a->copies > 1 ? global : 0;
    const int64_t turn = (coordinate - a->source + a->processes) % a->processes;
    const int64_t block = block_of(a, global),
                  whole = (block - turn + a->processes - 1) / a->processes;
    return whole * a->block + (turn == 0 && whole > 0 ? a->first_block - a->block : 0) +
           (block % a->processes == turn ? global - block_start(a, block) : 0);
}

/* How many of the indices before i a coordinate has. They lie side by side in its memory. */
INLINE int64_t held_before(const struct axis *a, int coordinate, int64_t i)
{
    const int64_t first = a->reversed ? a->offset + a->length - i : a->offset;
    return stored_before(a, coordinate, first + i) - stored_before(a, coordinate, first);
}

INLINE int64_t local_index(const struct axis *a, int64_t i)
{
    return held_before(a, a->me, i);
}

#endif
