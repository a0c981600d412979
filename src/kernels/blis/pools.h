/* BLIS's packing buffers, which all precisions and threads share. */
#ifndef BLATRS_BLIS_POOLS_H
#define BLATRS_BLIS_POOLS_H

#include "base/common.h"

/* Whether BLIS is set up, and has room for so many callers at once. It never waits: while one
 * thread sets BLIS up the others get false, unless BLIS runs its own kernels and needs nothing. A
 * BLIS that does not bear ours is never ready. */
bool blatrs_blis_is_ready(int callers);

/* Each builds its precision's context, and has BLIS pack the largest blocks that it ever will.
 * `zeros` has room for two such blocks. Returns whether this BLIS bears our kernels. */
#define LARGEST_BLOCK_BYTES ((size_t)5 << 19)
bool blatrs_sprepare_gemm(void *zeros);
bool blatrs_dprepare_gemm(void *zeros);

#endif
