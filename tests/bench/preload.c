/* preload DROP-IN...: what each adds to a process that calls nothing. This program is that process
 * too: with no argument it ends at once, and its status is its resident memory. */
#include "config.h"

#include "../support/address_space.h"

#include <spawn.h>
#include <sys/wait.h>
#include <time.h>

enum { ROUNDS = 1001, UNIT_KB = 32 };

struct cost {
    double microseconds, kilobytes;
};

static struct cost run_with(char *setting)
{
    struct timespec start, end;
    pid_t child;
    int status;
    (void)clock_gettime(CLOCK_MONOTONIC, &start);
    if (posix_spawn(&child, "/proc/self/exe", NULL, NULL, (char *[]){"preload", NULL},
                    (char *[]){setting, NULL}) ||
        waitpid(child, &status, 0) != child || !WIFEXITED(status))
        exit(EXIT_FAILURE);
    (void)clock_gettime(CLOCK_MONOTONIC, &end);
    return (struct cost){1e6 * (double)(end.tv_sec - start.tv_sec) +
                             1e-3 * (double)(end.tv_nsec - start.tv_nsec),
                         WEXITSTATUS(status) * UNIT_KB};
}

static int compare(const void *one, const void *other)
{
    return (*(const double *)one > *(const double *)other) -
           (*(const double *)one < *(const double *)other);
}

int main(int argc, char **argv)
{
    if (argc == 1)
        return (int)(bytes_in_use(RESIDENT) / 1024 / UNIT_KB);
    puts("Medians of paired differences.\n\n| Preload | Microseconds | Resident KB "
         "|\n|---|---|---|");
    for (int i = 1; i < argc; i++) {
        static double added[2][ROUNDS];
        char setting[4096];
        (void)snprintf(setting, sizeof setting, "LD_PRELOAD=%s", argv[i]);
        for (int round = 0; round < ROUNDS; round++) {
            const struct cost without = run_with("LD_PRELOAD="), with = run_with(setting);
            added[0][round] = with.microseconds - without.microseconds;
            added[1][round] = with.kilobytes - without.kilobytes;
        }
        for (int k = 0; k < 2; k++)
            qsort(added[k], ROUNDS, sizeof **added, compare);
        printf("| %s | %.0f | %.0f |\n", argv[i], added[0][ROUNDS / 2], added[1][ROUNDS / 2]);
    }
    return EXIT_SUCCESS;
}
