/* A program that uses LAPACK, and no OpenMP of its own. Its arguments are steps to take, each of
 * which prints what it sees, so that runs with and without a preload can be compared. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
#include "../support/address_space.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <sched.h>
#include <string.h>
#include <sys/wait.h>

void dtrtrs_(const char *uplo, const char *trans, const char *diag, const int *n, const int *nrhs,
             const double *a, const int *lda, double *b, const int *ldb, int *info, size_t, size_t,
             size_t);
void dtrsyl_(const char *trana, const char *tranb, const int *isgn, const int *m, const int *n,
             const double *a, const int *lda, const double *b, const int *ldb, double *c,
             const int *ldc, double *scale, int *info, size_t, size_t);
void solve(int order), solve_silently(int order);

enum { MOST = 1500, SECONDS_TO_HANG = 100 };
static double a[MOST * MOST], c[MOST * MOST];

/* A is 2 on its diagonal and 1 above it, and X is all ones. */
static void fill(int order, int columns, int sylvester)
{
    for (int j = 0; j < order; j++)
        for (int i = 0; i <= j; i++)
            a[i + j * MOST] = i == j ? 2 : 1;
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < order; i++)
            c[i + j * MOST] = order - i + 1 + (sylvester ? j + 2 : 0);
}

static int last_info;

void solve_silently(int order)
{
    fill(order, order, 0);
    dtrtrs_("U", "N", "N", &order, &order, a, &(int){MOST}, c, &(int){MOST}, &last_info, 1, 1, 1);
}

void solve(int order)
{
    solve_silently(order);
    printf("info %d, x %g %g\n", last_info, c[0], c[(order - 1) * (MOST + 1L)]);
}

static void solve_equation_without_memory(void)
{
    const int m = MOST, n = 1100;
    double scale;
    int info;
    fill(m, n, 1);
    printf("limited %d\n", limit_growth(4));
    dtrsyl_("N", "N", &(int){1}, &m, &n, a, &m, a, &m, c, &m, &scale, &info, 1, 1);
    printf("info %d, scale %g, x %g %g\n", info, scale, c[0], c[m * n - 1]);
}

static int print_if_openmp(struct dl_phdr_info *library, size_t size, void *unused)
{
    (void)size, (void)unused;
    return (strstr(library->dlpi_name, "/libgomp") || strstr(library->dlpi_name, "/libomp")) &&
           puts("OpenMP is loaded");
}

static void print_surroundings(void)
{
    cpu_set_t cpus;
    printf("%d CPUs, OpenMP in sight %d\n",
           sched_getaffinity(0, sizeof cpus, &cpus) ? -1 : CPU_COUNT(&cpus),
           dlsym(RTLD_DEFAULT, "omp_get_thread_num") || dlsym(RTLD_DEFAULT, "GOMP_parallel"));
}

static void print_threads(void)
{
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (const struct dirent *task; tasks && (task = readdir(tasks));)
        count += task->d_name[0] != '.';
    printf("%d threads\n", tasks && closedir(tasks) == 0 ? count : -1);
}

/* FILE:FUNCTION, with no file for the program itself. */
static void call_module(char *step)
{
    char *function = strchr(step, ':');
    *function++ = 0;
    void *module = dlopen(*step ? step : NULL, RTLD_NOW);
    const union {
        void *object;
        int (*function)(void);
    } found = {module ? dlsym(module, function) : NULL};
    if (!found.function) {
        (void)puts(dlerror());
        exit(EXIT_FAILURE);
    }
    printf("%s %d\n", function, found.function());
}

/* The child takes the steps up to "end". Returns where the process goes on. */
static char **fork_for(char **step)
{
    int status = -1;
    const pid_t child = fork();
    alarm(SECONDS_TO_HANG);
    if (child == 0)
        return step;
    if (waitpid(child, &status, 0) != child || status != 0)
        exit(EXIT_FAILURE);
    while (strcmp(*step, "end") != 0)
        step++;
    return step;
}

int main(int argc, char **argv)
{
    const int first_errno = errno;
    alarm(SECONDS_TO_HANG);
    for (char **step = argv + 1; step < argv + argc && strcmp(*step, "end") != 0; step++) {
        if (strchr(*step, ':'))
            call_module(*step);
        else if (strchr(*step, '='))
            (void)putenv(*step);
        else if (strcmp(*step, "errno") == 0)
            printf("errno %d\n", first_errno);
        else if (strcmp(*step, "runtimes") == 0)
            (void)dl_iterate_phdr(print_if_openmp, NULL);
        else if (strcmp(*step, "surroundings") == 0)
            print_surroundings();
        else if (strcmp(*step, "threads") == 0)
            print_threads();
        else if (strcmp(*step, "fork") == 0)
            step = fork_for(step);
        else if (strcmp(*step, "no-memory") == 0)
            solve_equation_without_memory();
        else
            solve((int)strtol(*step, NULL, 10));
        (void)fflush(stdout);
    }
    return EXIT_SUCCESS;
}
