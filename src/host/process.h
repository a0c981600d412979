/* Asking about the process, without disturbing it. */
#ifndef BLATRS_PROCESS_H
#define BLATRS_PROCESS_H

#include "host/platform.h"

/* System calls go between these two, so that they neither change errno nor cancel the thread. */
struct quiet_section {
    int error, cancel_state;
};

static inline struct quiet_section begin_quietly(void)
{
    struct quiet_section section = {errno, PTHREAD_CANCEL_ENABLE};
    (void)pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &section.cancel_state);
    return section;
}

static inline void end_quietly(struct quiet_section section)
{
    (void)pthread_setcancelstate(section.cancel_state, &(int){0});
    errno = section.error;
}

static inline struct process_status process_status(void)
{
    const struct quiet_section section = begin_quietly();
    const struct process_status status = read_process_status();
    end_quietly(section);
    return status;
}

#endif
