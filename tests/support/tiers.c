#include "tiers.h"

#include "tap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void read_report(FILE *from, char report[LONGEST_REPORT])
{
    for (char line[LONGEST_REPORT]; fgets(line, sizeof line, from);) {
        const char *end = strstr(line, " finished "), *tier = strstr(line, ": the ");
        if (!end || !tier)
            continue;
        tier = strstr(tier, "plain") ? strchr(tier, '(') : tier + strlen(": the ");
        const size_t used = strlen(report);
        (void)snprintf(report + used, LONGEST_REPORT - used, "%.*s %ld; ", (int)(end - tier), tier,
                       strtol(end + strlen(" finished "), NULL, 10));
    }
}

bool report_tiers(char report[LONGEST_REPORT], void (*call)(const void *), const void *argument)
{
    int ends[2], status = -1;
    *report = 0;
    if (fflush(stdout) != 0 || pipe(ends) != 0)
        return tap_fail("there is no pipe");
    const pid_t child = fork();
    if (child == 0) {
        if (dup2(ends[1], STDERR_FILENO) < 0 || setenv("BLATRS_VERBOSE", "1", 1) != 0)
            _exit(EXIT_FAILURE);
        call(argument);
        exit(EXIT_SUCCESS);
    }
    (void)close(ends[1]);
    FILE *from = fdopen(ends[0], "r");
    read_report(from, report);
    (void)fclose(from);
    return (waitpid(child, &status, 0) == child && status == 0) ||
           tap_fail("the call has ended with status %d", status);
}
