/* Default threads beside one thread, where the cores are not all free. These are mean times, since
 * the harm comes in rare long waits. */
#include "config.h"

#include "../support/tap.h"
#include "sections.h"
#include "systems.h"

#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define SECONDS_A_CELL 1.5
enum { MOST_SECONDS_AS_NEIGHBOUR = 30 };
enum company { ALONE, ANOTHER_PROCESS, SPINNING_BLAS, COMPANIES };

static const int shapes[][2] = {{1000, 1}, {256, 64}, {4000, 8}, {1000, 256}};

/* A product that leaves OpenBLAS's threads spinning, as a factorisation before a solve does. */
static void wake_blas(void)
{
    enum { N = 128 };
    static double a[N * N] = {1}, b[N * N];
    const int n = N;
    ((trsm_routine *)find_routine(OPENBLAS, precision_named('d'), "trsm"))(
        "L", "U", "N", "U", &n, &n, &(double){1}, a, &n, b, &n, 1, 1, 1, 1);
}

static double mean_time(const struct system *s, int threads, double seconds, bool after_blas)
{
    struct answer answer = new_answer(s);
    double total = 0;
    int runs = 0;
    for (const double start = now(); now() - start < seconds; runs++) {
        memcpy(answer.x, s->b, (size_t)(s->b_count * s->p->size));
        if (after_blas && runs % 16 == 0)
            wake_blas();
        const double before = now();
        solve_into(s, threads, &answer);
        total += now() - before;
    }
    if (answer.result != BLATRS_OK || !(backward_error(s, &answer, 0, s->columns) < 1000))
        stop("a wrong answer on crowded cores");
    free_answer(&answer);
    return total / runs;
}

static struct system system_of_shape(int64_t shape)
{
    return timed_system(precision_named('d'), variant_number(0), shapes[shape][0], shapes[shape][1],
                        0, NO_GROWTH);
}

/* It does as the benchmark does, says when it is ready, and is then ended. */
void be_a_neighbour(void)
{
    const struct system s = system_of_shape(setting("BLATRS_BENCH_SHAPE", 0) % COUNT(shapes));
    if (write(STDOUT_FILENO, "", 1) == 1)
        (void)mean_time(&s, (int)setting("BLATRS_BENCH_THREADS", 0), MOST_SECONDS_AS_NEIGHBOUR,
                        false);
    exit(EXIT_FAILURE);
}

static pid_t start_neighbour(int shape, int threads)
{
    char name[] = "bench", role[] = "neighbour", ready;
    int channel[2];
    pid_t neighbour;
    posix_spawn_file_actions_t actions;
    setenv("BLATRS_BENCH_SHAPE", (char[]){(char)('0' + shape), 0}, 1);
    setenv("BLATRS_BENCH_THREADS", threads ? "1" : "0", 1);
    if (pipe(channel) || posix_spawn_file_actions_init(&actions) ||
        posix_spawn_file_actions_adddup2(&actions, channel[1], STDOUT_FILENO) ||
        posix_spawn(&neighbour, "/proc/self/exe", &actions, NULL, (char *[]){name, role, NULL},
                    environ) ||
        close(channel[1]) || read(channel[0], &ready, 1) != 1 || close(channel[0]))
        stop("cannot start another process");
    posix_spawn_file_actions_destroy(&actions);
    return neighbour;
}

void bench_crowded(void)
{
    puts("\nMean time on default threads over that on one thread, double.\n\n"
         "| Order x columns | Alone | Beside a process that does the same | Beside a spinning "
         "OpenBLAS |\n"
         "|---|---|---|---|");
    use_threads(OPENBLAS, 2);
    for (int shape = 0; shape < COUNT(shapes); shape++) {
        struct system s = system_of_shape(shape);
        printf("| %d x %d |", shapes[shape][0], shapes[shape][1]);
        for (enum company company = ALONE; company < COMPANIES; company++) {
            double seconds[2];
            for (int threads = 1; threads >= 0; threads--) {
                const pid_t neighbour =
                    company == ANOTHER_PROCESS ? start_neighbour(shape, threads) : 0;
                seconds[threads] = mean_time(&s, threads, SECONDS_A_CELL, company == SPINNING_BLAS);
                if (neighbour &&
                    (kill(neighbour, SIGKILL) || waitpid(neighbour, NULL, 0) != neighbour))
                    stop("cannot end the other process");
            }
            printf(" %.2f |", seconds[0] / seconds[1]);
        }
        puts("");
        free_system(&s);
    }
}
