/* BLIS gemm, without blis.h. It exists for the real precisions, and serves the complex ones too. */
#ifndef BLATRS_BLIS_GEMM_H
#define BLATRS_BLIS_GEMM_H

#include "matrix.h"

/* The most that BLIS takes in one pass over C, and in one packing of A. The width bounds a panel,
 * and so the workspace; packing is by then 2% of the work. */
enum { GEMM_DEPTH = 256, GEMM_WIDTH_BYTES = 8192 };

/* C -= A X in reals, on the calling thread. All steps are positive, and C and X are in a panel. */
void REAL_TYPED(gemm)(const struct update *u);

#endif
