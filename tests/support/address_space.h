#ifndef TEST_ADDRESS_SPACE_H
#define TEST_ADDRESS_SPACE_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum memory_kind { MAPPED, RESIDENT };

/* 0 without /proc. */
static inline long bytes_in_use(enum memory_kind kind)
{
    char pages[80] = "", *rest;
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(pages, sizeof pages, file) || fclose(file))
        return 0;
    const long mapped = strtol(pages, &rest, 10);
    return (kind == MAPPED ? mapped : strtol(rest, NULL, 10)) * sysconf(_SC_PAGESIZE);
}

/* Lets the address space grow by so much, or without bound if that is negative. */
static inline bool limit_growth(long megabytes)
{
    struct rlimit limit;
    const long mapped = megabytes < 0 ? 1 : bytes_in_use(MAPPED);
    if (mapped == 0 || getrlimit(RLIMIT_AS, &limit))
        return false;
    limit.rlim_cur = megabytes < 0 ? limit.rlim_max : (rlim_t)(mapped + (megabytes << 20));
    return setrlimit(RLIMIT_AS, &limit) == 0;
}

#endif
