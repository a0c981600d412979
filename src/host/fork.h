/* What a fork or a longjmp leaves unusable. Nothing here ever waits, so neither can hang on it. */
#ifndef BLATRS_FORK_H
#define BLATRS_FORK_H

#include "base/common.h"

/* Whether the process may have been forked from one with several threads. Ask inside BLIS. */
bool blatrs_was_forked_from_threads(void);

/* Every use of BLIS goes between these two. The first returns how many threads are then inside. It
 * returns 0, and does not enter, if BLIS may hold a lock for a call that will never end. */
int blatrs_enter_blis(void);
void blatrs_leave_blis(void);

#endif
