#include "host/calls.h"

#include "host/process.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_ROUTINES = 1024, LONGEST_LINE = 200 };

atomic_bool blatrs_is_quiet;

/* In the order of their first calls. A child of fork starts afresh. */
static struct count {
    const char *_Atomic routine;
    _Atomic int64_t calls;
} counts[MOST_ROUTINES];
static _Atomic pid_t counting_process;

static bool is_verbose(void)
{
    const char *setting = getenv("BLATRS_VERBOSE");
    return setting && *setting && strcmp(setting, "0") != 0;
}

/* In one piece, and past the host's buffers. */
static void say(const char *subject, const char *text)
{
    const struct quiet_section section = begin_quietly();
    char line[LONGEST_LINE];
    const int length = snprintf(line, sizeof line, "blatrs: %.40s[%ld]: %s %s\n",
                                program_invocation_short_name, (long)getpid(), subject, text);
    const ssize_t written = write(STDERR_FILENO, line, (size_t)smaller(length, LONGEST_LINE - 1));
    (void)written;
    end_quietly(section);
}

static void forget_parents_counts(void)
{
    const pid_t self = getpid(), counted = atomic_exchange(&counting_process, self);
    for (struct count *c = counts; counted != 0 && counted != self && c->routine; c++)
        c->calls = 0;
}

void blatrs_count_call(const char *routine)
{
    if (counting_process == 0 && !is_verbose()) {
        blatrs_is_quiet = true;
        return;
    }
    forget_parents_counts();
    for (struct count *c = counts; c < counts + MOST_ROUTINES - 1; c++) {
        const char *found = c->routine;
        if ((found || !atomic_compare_exchange_strong(&c->routine, &found, routine)) &&
            found != routine)
            continue;
        /* At once, since a process may end without running destructors. */
        if (c->calls++ == 0)
            say(routine, "is in use");
        return;
    }
}

__attribute__((destructor)) static void report_calls(void)
{
    if (blatrs_is_quiet || (counting_process == 0 && !is_verbose()))
        return;
    forget_parents_counts();
    bool any = false;
    for (const struct count *c = counts; c->routine; c++) {
        char text[LONGEST_LINE / 4];
        const int64_t calls = c->calls;
        (void)snprintf(text, sizeof text, "was called %" PRId64 " time%s", calls,
                       calls == 1 ? "" : "s");
        if (calls > 0)
            say(c->routine, text);
        any |= calls > 0;
    }
    if (!any)
        say("no routine", "was called");
}
