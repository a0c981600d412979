/* Prints the workload's hash, for scripts that vary its environment, and fails if that changed. */
#include "config.h"

#include "../support/workload.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

static uint64_t hash_of_environment(void)
{
    uint64_t hash = 0;
    for (char **entry = environ; *entry; entry++)
        for (const char *c = *entry; *c; c++)
            hash = hash * 31 + (unsigned char)*c;
    return hash;
}

int main(void)
{
    const uint64_t before = hash_of_environment();
    printf("%016" PRIx64 "\n", run_workload(the_workload(), 0));
    return hash_of_environment() != before;
}
