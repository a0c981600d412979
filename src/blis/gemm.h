/* BLIS gemm, without blis.h. It exists for the real precisions, and serves the complex ones too. */
#ifndef BLATRS_BLIS_GEMM_H
#define BLATRS_BLIS_GEMM_H

#include "matrix.h"

/* The greatest depth that BLIS takes in one pass over C. */
enum { GEMM_DEPTH = 256 };

/* C -= A X in reals, on the calling thread. All steps are positive, and C and X are in a panel. */
void REAL_TYPED(gemm)(const struct update *u);

#endif
