/* A shared BLIS has a whole BLAS, which must not come into the host's sight. So the code that calls
 * it is then a module, which the core opens privately. */
#ifndef BLATRS_BLIS_MODULE_H
#define BLATRS_BLIS_MODULE_H

#include "base/common.h"

struct update;
typedef void gemm_function(const struct update *u);

/* module_table.c, in single and in double. */
BLATRS_EXPORT extern gemm_function *const blatrs_gemms[2];

#endif
