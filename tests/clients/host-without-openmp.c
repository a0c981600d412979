/* With no argument, prints how many CPUs it may run on, and fails if it can see any of OpenMP. With
 * one, loads that module and runs it. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
#include <dlfcn.h>
#include <sched.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    cpu_set_t cpus;
    if (argc < 2)
        return sched_getaffinity(0, sizeof cpus, &cpus) != 0 ||
               printf("%d\n", CPU_COUNT(&cpus)) < 0 || dlsym(RTLD_DEFAULT, "omp_get_thread_num") ||
               dlsym(RTLD_DEFAULT, "GOMP_parallel");
    void *module = dlopen(argv[1], RTLD_NOW);
    const union {
        void *object;
        int (*function)(void);
    } numbers_seen = {module ? dlsym(module, "numbers_seen") : NULL};
    return !numbers_seen.function || numbers_seen.function() != 7;
}
