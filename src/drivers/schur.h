#ifndef BLATRS_SCHUR_H
#define BLATRS_SCHUR_H

#include "solve/problem.h"

/* For a real T with complex shifts. Each entry of the problem's B, and each shift, is two reals. It
 * needs the default floating-point state, and returns a BLATRS_ result. */
int TYPED(solve_in_pairs)(const struct problem *given, const struct caller *caller);

#endif
