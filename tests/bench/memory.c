/* Time and peak memory of large solves, each the first solve of a process of its own. */
#define BLATRS_LAPACK_EVERY_ROUTINE
#include "blatrs_lapack.h"

#include "../support/schur.h"
#include "../support/tap.h"
#include "sections.h"
#include "systems.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double peak_megabytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

struct meter {
    double megabytes, seconds;
};

static struct meter start(void)
{
    return (struct meter){peak_megabytes(), now()};
}

static void print_since(struct meter m)
{
    printf(" %.2f | %.0f |\n", now() - m.seconds, peak_megabytes() - m.megabytes);
}

static bool solve_dense(int order, int columns)
{
    const struct system s =
        timed_system(precision_named('d'), variant_number(0), order, columns, 0, STEADY_GROWTH);
    struct answer answer = new_answer(&s);
    const struct meter m = start();
    solve_into(&s, 0, &answer);
    print_since(m);
    for (int column = 0; column < columns; column++)
        put_real(s.p, answer.scale, column, 1);
    return answer.result == BLATRS_OK && backward_error(&s, &answer, 0, columns) < 1000;
}

/* Bidiagonal (1, -1/2) and the first unit vector, whose solution decays. */
static bool solve_band(int order, int columns)
{
    const int64_t n = order;
    double *ab = allocate(2 * n, sizeof *ab), *b = allocate(n * columns, sizeof *b), scale[64];
    for (int64_t i = 0; i < 2 * n; i++)
        ab[i] = i % 2 ? -0.5 : 1;
    for (int64_t i = 0; i < n * columns; i++)
        b[i] = i % n == 0;
    const struct meter m = start();
    const int result = blatrs_dsolve_banded(BLATRS_LOWER, BLATRS_NO_TRANS, BLATRS_NON_UNIT, n, 1,
                                            columns, ab, 2, b, n, scale, NULL, NULL);
    print_since(m);
    const bool right = result == BLATRS_OK && b[n * (columns - 1) + 1000] == 0x1p-1000;
    free(ab);
    free(b);
    return right;
}

static bool find_eigenvectors(int order, int columns)
{
    const int64_t n = order;
    uint64_t random = 1;
    const struct schur t = new_schur(precision_named('d'), n, 0, RANDOM_FORM, &random);
    double *v = memset(allocate(n * columns, sizeof *v), 0xff, (size_t)(n * columns) * sizeof *v);
    struct trevc_call call = {
        (routine)dtrevc3_,          true, false, 'R', 'A', NULL, v, v, n, n, n, 0,
        allocate(4 * n, sizeof *v), 3 * n};
    const struct meter m = start();
    const int64_t info = call_trevc(&t, &call), k = first_of_pivot(&t, n - 1);
    print_since(m);
    return info == 0 && eigenvector_residual(&t, false, k, v + k * n, n) < 1000;
}

void bench_memory(void)
{
    static const struct {
        const char *name;
        bool (*run)(int order, int columns);
        int order, columns;
    } runs[] = {
        {"A triangle", solve_dense, 4000, 1024},     {"A triangle", solve_dense, 4000, 40000},
        {"A triangle", solve_dense, 20000, 1024},    {"A band", solve_band, 10000000, 1},
        {"A band", solve_band, 10000000, 16},        {"dtrevc3", find_eigenvectors, 2000, 2000},
        {"dtrevc3", find_eigenvectors, 20000, 20000}};
    puts("Memory beyond the caller's arrays, double, on the first call, for all threads "
         "together.\n\n"
         "| Problem | Order x columns | Seconds | Peak MB |\n|---|---|---|---|");
    for (int i = 0; i < COUNT(runs); i++) {
        int status;
        printf("| %s | %d x %d |", runs[i].name, runs[i].order, runs[i].columns);
        (void)fflush(stdout);
        const pid_t child = fork();
        if (child == 0)
            exit(runs[i].run(runs[i].order, runs[i].columns) ? EXIT_SUCCESS : EXIT_FAILURE);
        if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
            stop("that run failed; the largest needs 8 GB");
    }
}
