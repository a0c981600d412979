/* What the library takes from the process that it runs in: threads and memory. */
#ifndef BLATRS_HOST_H
#define BLATRS_HOST_H

#include "common.h"

/* How many threads a call may ask OpenMP for. `requested` is 0 for the default. */
int blatrs_usable_threads(int requested);

/* Every call of BLIS goes between these two, which keep it apart from a fork. */
void blatrs_enter_blis(void);
void blatrs_leave_blis(void);

/* Memory that starts on a cache line, or null. Release it with free. */
void *blatrs_allocate(size_t bytes);

/* The same for the workspace of a solve, which may be kept for the next. */
void *blatrs_take_workspace(size_t bytes);
void blatrs_return_workspace(void *memory, size_t bytes);

/* OpenMP and BLIS end the process when they run out of memory. These look for the room that they
 * would need, so that a call can do without them or fail cleanly. */
bool blatrs_room_for_threads(int threads);
bool blatrs_room_for_gemm(int threads);

#endif
