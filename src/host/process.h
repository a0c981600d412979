/* What can be learnt about the process that the library runs in. */
#ifndef BLATRS_PROCESS_H
#define BLATRS_PROCESS_H

#include "base/common.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#if HAVE_SYS_SINGLE_THREADED_H
#include <sys/single_threaded.h>
#endif

/* The C library is free to call a child of fork single-threaded again, so ask beforehand. */
static inline bool has_had_threads(void)
{
#if HAVE_SYS_SINGLE_THREADED_H
    return !__libc_single_threaded;
#else
    return true;
#endif
}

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

/* All zero without /proc. */
struct process_status {
    long threads;
    bool has_forked; /* and not executed since */
};

/* Emulations of Linux show no flags. There a lone task that has had threads gives a fork away. */
static inline struct process_status process_status(void)
{
    enum { FLAGS_FIELD = 9, THREADS_FIELD = 20, FORKED_NO_EXEC = 0x40 };
    const struct quiet_section section = begin_quietly();
    char text[1024] = "";
    const int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
    const bool was_read = file >= 0 && read(file, text, sizeof text - 1) > 0;
    if (file >= 0)
        (void)close(file);

    long field[THREADS_FIELD + 1] = {0};
    const char *at = was_read ? strrchr(text, ')') : NULL; /* ends the name, the second field */
    for (int i = 3; i <= THREADS_FIELD && at && (at = strchr(at + 1, ' ')); i++)
        field[i] = strtol(at, NULL, 10);
    end_quietly(section);
    return (struct process_status){field[THREADS_FIELD], field[FLAGS_FIELD]
                                                             ? field[FLAGS_FIELD] & FORKED_NO_EXEC
                                                             : field[THREADS_FIELD] == 1};
}

#endif
