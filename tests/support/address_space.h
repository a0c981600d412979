#ifndef TEST_ADDRESS_SPACE_H
#define TEST_ADDRESS_SPACE_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Lets the address space grow by so much, or without bound if that is negative. */
static inline bool limit_growth(long megabytes)
{
    char pages[40] = "";
    struct rlimit limit;
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(pages, sizeof pages, file) || fclose(file) || getrlimit(RLIMIT_AS, &limit))
        return false;
    limit.rlim_cur =
        megabytes < 0
            ? limit.rlim_max
            : (rlim_t)(strtol(pages, NULL, 10) * sysconf(_SC_PAGESIZE) + (megabytes << 20));
    return setrlimit(RLIMIT_AS, &limit) == 0;
}

#endif
