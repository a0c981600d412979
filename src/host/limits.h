/* What the host's settings allow. */
#ifndef BLATRS_LIMITS_H
#define BLATRS_LIMITS_H

#include "base/common.h"

/* As blatrs_set_num_threads. */
void blatrs_choose_threads(int threads);
/* That choice, or else BLATRS_NUM_THREADS; 0 for neither. */
int blatrs_own_limit(void);

/* The least that the variables of any BLAS allow, and that any BLAS itself says; INT_MAX for none.
 */
int blatrs_limit_in_blas_variables(void);
int blatrs_limit_of_loaded_blas(void);
/* Finds those that were loaded privately, as Python's are. It waits for the dynamic linker's locks.
 */
void blatrs_find_private_blas(void);
/* Finds them, and makes the native routines obey them too. */
void blatrs_always_obey_blas(void);
bool blatrs_always_obeys_blas(void);

/* The least and the most stack that OpenMP may give a worker. */
struct stack_sizes {
    size_t least, most;
};

struct stack_sizes blatrs_stack_of_a_worker(void);

#endif
