/* cores EMULATOR DATA DROP-INS PEER...: how calls scale, on real cores where there are enough and
 * otherwise under the emulator. It prints tables, and writes DATA for cores.gp. Peers are loaded as
 * a program would link them, so each call has a process of its own: this one, with a call's number.
 */
#include "config.h"

#include "../support/tap.h"
#include "one_call.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Peers run the first few. */
enum { RACED_CALLS = 3, MOST_CONTENDERS = 5, MOST_ROUNDS = 15 };
static const struct call calls[] = {{"dtrsm", TRSM, 4000, 256},
                                    {"dtrsm", TRSM, 4000, 32},
                                    {"dtrsm", TRSM, 1000, 256},
                                    {"dtrsm", TRSM, 2000, 2000},
                                    {"dtrsm", TRSM, 4000, 8},
                                    {"dtrsm, decaying", DECAYING_TRSM, 4000, 256},
                                    {"dtrsv", TRSV, 8000, 1},
                                    {"dlatrs3", LATRS3, 4000, 64},
                                    {"dgetrs", GETRS, 3000, 64},
                                    {"dsytrs2", SYTRS2, 2000, 64},
                                    {"dpbtrs, 50 wide", PBTRS, 20000, 256},
                                    {"dgecon", GECON, 4000, 1},
                                    {"dtrcon", TRCON, 4000, 1},
                                    {"dtrevc3", TREVC3, 2000, 2000},
                                    {"dtrsyl3", TRSYL3, 1000, 1000},
                                    {"A perfectly parallel loop", PARALLEL_LOOP, 1000, 256}};
static const int core_counts[] = {1, 4, 16, 64};
enum { CORE_COUNTS = COUNT(core_counts) };
static const char *emulator;

static void fail(const char *why, int call, const char *libraries)
{
    (void)fprintf(stderr, "cores: %s at order %d with %s %s\n", calls[call].name, calls[call].order,
                  libraries, why);
    exit(EXIT_FAILURE);
}

static void become_call(int call, char *libraries, int cores)
{
    static const char *const counts[] = {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS",
                                         "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "EMULATED_CORES"};
    char count[16], number[16];
    (void)snprintf(count, sizeof count, "%d", cores);
    (void)snprintf(number, sizeof number, "%d", call);
    for (int i = 0; i < COUNT(counts); i++)
        setenv(counts[i], count, 1);
    setenv("MKL_THREADING_LAYER", "GNU", 1);
    setenv("MKL_DYNAMIC", "FALSE", 1);
    unsetenv("OPENBLAS_CORETYPE");
    unsetenv("OPENBLAS_L2_SIZE");
    if (cores > omp_get_num_procs())
        setenv("LD_PRELOAD", emulator, 1);
    execv("/proc/self/exe", (char *[]){"cores", number, libraries, NULL});
}

static struct measurement measure_apart(int call, char *libraries, int cores)
{
    struct measurement m = {0};
    int channel[2], status = -1;
    const pid_t child = pipe(channel) == 0 ? fork() : -1;
    if (child == 0 && dup2(channel[1], STDOUT_FILENO) >= 0)
        become_call(call, libraries, cores);
    if (child == 0)
        _exit(EXIT_FAILURE);
    if (child < 0 || close(channel[1]) || read(channel[0], &m, sizeof m) != sizeof m ||
        close(channel[0]) || waitpid(child, &status, 0) != child || status != 0)
        fail("has not run", call, libraries);
    return m;
}

static int ascending(const void *one, const void *other)
{
    return (*(const double *)one > *(const double *)other) -
           (*(const double *)one < *(const double *)other);
}

static double median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, ascending);
    return values[count / 2];
}

/* Each speed is over that of blatrs on one core in the same round. Returns the seconds of that. */
static double race_call(int call, char **contenders, int count, double speeds[][CORE_COUNTS])
{
    const int64_t wanted = setting("BLATRS_BENCH_ROUNDS", 3);
    const int rounds = wanted < 1 ? 1 : wanted > MOST_ROUNDS ? MOST_ROUNDS : (int)wanted;
    double seconds[MOST_ROUNDS], ratios[MOST_CONTENDERS][CORE_COUNTS][MOST_ROUNDS];
    for (int round = 0; round < rounds; round++) {
        const struct measurement first = measure_apart(call, contenders[0], 1);
        seconds[round] = first.seconds;
        for (int i = 0; i < count * CORE_COUNTS; i++) {
            char *libraries = contenders[i / CORE_COUNTS];
            const struct measurement m =
                i == 0 ? first : measure_apart(call, libraries, core_counts[i % CORE_COUNTS]);
            if (!(fabs(m.weighted_sum - first.weighted_sum) < 1e-10 * first.size))
                fail("gives another answer", call, libraries);
            ratios[i / CORE_COUNTS][i % CORE_COUNTS][round] = first.seconds / m.seconds;
        }
    }
    for (int i = 0; i < count * CORE_COUNTS; i++)
        speeds[i / CORE_COUNTS][i % CORE_COUNTS] =
            median(ratios[i / CORE_COUNTS][i % CORE_COUNTS], rounds);
    return median(seconds, rounds);
}

static const char *name_of_contender(const char *path)
{
    const char *slash = strrchr(path, '/'), *file = slash ? slash + 1 : path;
    return strstr(file, "blatrs")     ? "blatrs"
           : strstr(file, "openblas") ? "OpenBLAS"
           : strstr(file, "mkl")      ? "MKL"
                                      : file;
}

static void write_curves(FILE *data, int call, char **contenders, int count,
                         double speeds[][CORE_COUNTS])
{
    (void)fprintf(data, "\"%d x %d\"", calls[call].order, calls[call].columns);
    for (int i = 0; i < count; i++)
        (void)fprintf(data, " %s", name_of_contender(contenders[i]));
    for (int k = 0; k < CORE_COUNTS; k++) {
        (void)fprintf(data, "\n%d", core_counts[k]);
        for (int i = 0; i < count; i++)
            (void)fprintf(data, " %.2f", speeds[i][k]);
    }
    (void)fputs("\n\n\n", data);
}

static void print_row(int call, double seconds, int count, double speeds[][CORE_COUNTS])
{
    printf("| %s | %d x %d | %.3g ms |", calls[call].name, calls[call].order, calls[call].columns,
           1e3 * seconds);
    for (int k = 1; k < CORE_COUNTS; k++) {
        double of_peers = 0;
        for (int i = 1; i < count; i++)
            of_peers = fmax(of_peers, speeds[i][k]);
        printf(count > 1 ? " %.1f (%.1f) |" : " %.1f |", speeds[0][k], of_peers);
    }
    puts("");
    (void)fflush(stdout);
}

int main(int argc, char **argv)
{
    if (argc == 3) {
        const struct measurement m =
            measure_call(calls[strtoul(argv[1], NULL, 10) % COUNT(calls)], argv[2]);
        return write(STDOUT_FILENO, &m, sizeof m) != sizeof m;
    }
    FILE *data = argc > 3 && argc <= 3 + MOST_CONTENDERS ? fopen(argv[2], "w") : NULL;
    if (!data) {
        (void)fprintf(stderr, "usage: cores EMULATOR DATA DROP-INS PEER..., with up to %d peers\n",
                      MOST_CONTENDERS - 1);
        return EXIT_FAILURE;
    }
    emulator = argv[1];
    printf(
        "Speed over that of blatrs on one core, with the fastest peer's in brackets. More than %d "
        "cores are emulated.\n\n| Call | Order x columns | On one core |",
        omp_get_num_procs());
    for (int k = 1; k < CORE_COUNTS; k++)
        printf(" %d cores |", core_counts[k]);
    puts("\n|---|---|---|---|---|---|");
    for (int call = 0; call < COUNT(calls); call++) {
        double speeds[MOST_CONTENDERS][CORE_COUNTS] = {{0}};
        const int count = call < RACED_CALLS ? argc - 3 : 1;
        print_row(call, race_call(call, argv + 3, count, speeds), count, speeds);
        if (call < RACED_CALLS)
            write_curves(data, call, argv + 3, count, speeds);
    }
    return fclose(data) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
