/* What a fork or a longjmp leaves unusable. Nothing here ever waits, so neither can hang on it. */
#ifndef BLATRS_FORK_H
#define BLATRS_FORK_H

#include "core/common.h"

/* A child of fork inherits libgomp's record of its workers but not the workers, and would wait for
 * them for ever. */
bool blatrs_workers_are_lost(void);

/* Every use of BLIS goes between these two. The first returns how many threads are then inside. It
 * returns 0, and does not enter, if BLIS may hold a lock for a call that will never end. */
int blatrs_enter_blis(void);
void blatrs_leave_blis(void);

#endif
