/* Time and peak memory of large solves, each the first solve of a process of its own. */
#include "../support/tap.h"
#include "sections.h"
#include "systems.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double peak_megabytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

static void measure(int order, int columns, int threads)
{
    const struct system s =
        timed_system(precision_named('d'), variant_number(0), order, columns, 0, STEADY_GROWTH);
    struct answer answer = new_answer(&s);
    const double before = peak_megabytes(), start = now();
    solve_into(&s, threads, &answer);
    const double seconds = now() - start, extra = peak_megabytes() - before;
    for (int column = 0; column < columns; column++)
        put_real(s.p, answer.scale, column, 1);
    if (answer.result != BLATRS_OK || !(backward_error(&s, &answer, 0, columns) < 1000))
        stop("a wrong answer at %d x %d", order, columns);
    printf("| %d x %d | %d | %.3f | %.0f | %.1f |\n", order, columns, threads, seconds,
           flops(&s) / seconds / 1e9, extra / threads);
}

void bench_memory(void)
{
    static const int shapes[][2] = {{4000, 1024}, {4000, 40000}, {20000, 1024}};
    puts("Memory beyond A and B, double, scaling matrix, on the first call.\n\n"
         "| Order x columns | Threads | Seconds | GFLOP/s | Peak MB a thread "
         "|\n|---|---|---|---|---|");
    for (int i = 0; i < COUNT(shapes); i++) {
        int status;
        const pid_t child = fork();
        if (child == 0) {
            measure(shapes[i][0], shapes[i][1], 2);
            exit(EXIT_SUCCESS);
        }
        if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
            stop("the run at %d x %d failed; it needs 4 GB", shapes[i][0], shapes[i][1]);
    }
}
