/* OpenMP ends the process if it cannot start a thread. So we first try to start them ourselves. */
#ifndef BLATRS_STARTING_H
#define BLATRS_STARTING_H

#include "base/common.h"

#include <pthread.h>

/* How many of so many more workers can be had. Unless that is 0, nobody else is given any until
 * this thread has started them, and ends its turn. */
int blatrs_begin_starting(int workers);
void blatrs_end_starting(void);

/* A quick look at the limit on address space alone. */
bool blatrs_has_room_for_workers(int workers);

/* A thread of ours, which takes none of the signals that are sent to the process. It has the usual
 * stack of a worker, or `least_stack` if that is more. */
bool blatrs_start_thread(pthread_t *thread, void *(*run)(void *), void *argument,
                         size_t least_stack);
/* For such a thread, whose creator may have been pinned. */
void blatrs_take_cpus_of_process(void);

/* Of the process; 0 without /proc. */
int blatrs_count_threads(void);

#endif
