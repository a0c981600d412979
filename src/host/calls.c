#include "host/calls.h"

#include "host/process.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_NAMES = 1024, LONGEST_LINE = 200 };

atomic_bool blatrs_is_quiet;

/* Each list is in the order of first use, and ends with a null name. */
static struct count {
    const char *_Atomic name;
    _Atomic int64_t total;
} calls[MOST_NAMES + 1], finished_columns[MOST_NAMES + 1];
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
    const int length = snprintf(line, sizeof line, "blatrs: %.40s[%ld]: %s %s\n", name_of_program(),
                                (long)getpid(), subject, text);
    const ssize_t written = write(STDERR_FILENO, line, (size_t)smaller(length, LONGEST_LINE - 1));
    (void)written;
    end_quietly(section);
}

/* A child of fork starts afresh. */
static void forget_parents_counts(void)
{
    const pid_t self = getpid(), counted = atomic_exchange(&counting_process, self);
    for (int i = 0; counted != 0 && counted != self && i < MOST_NAMES; i++)
        calls[i].total = finished_columns[i].total = 0;
}

/* Returns the name's earlier total. */
static int64_t add_to_count(struct count *list, const char *name, int64_t more)
{
    for (struct count *c = list; c < list + MOST_NAMES; c++) {
        const char *found = NULL;
        if (atomic_compare_exchange_strong(&c->name, &found, name) || strcmp(found, name) == 0)
            return atomic_fetch_add(&c->total, more);
    }
    return 1;
}

void blatrs_count_call(const char *routine)
{
    if (counting_process == 0 && !is_verbose()) {
        blatrs_is_quiet = true;
        return;
    }
    forget_parents_counts();
    /* At once, since a process may end without running destructors. */
    if (add_to_count(calls, routine, 1) == 0)
        say(routine, "is in use");
}

void blatrs_count_columns(const char *tier, int64_t columns)
{
    (void)add_to_count(finished_columns, tier, columns);
}

/* Returns whether it has said anything. */
static bool report(const struct count *list, const char *verb, const char *unit)
{
    bool any = false;
    for (const struct count *c = list; c->name; c++) {
        char text[LONGEST_LINE / 4];
        const int64_t total = c->total;
        (void)snprintf(text, sizeof text, "%s %" PRId64 " %s%s", verb, total, unit,
                       total == 1 ? "" : "s");
        if (total > 0)
            say(c->name, text);
        any |= total > 0;
    }
    return any;
}

__attribute__((destructor)) static void report_counts(void)
{
    if (blatrs_is_quiet || (counting_process == 0 && !is_verbose()))
        return;
    forget_parents_counts();
    if (!report(calls, "was called", "time"))
        say("no routine", "was called");
    (void)report(finished_columns, "finished", "column");
}
