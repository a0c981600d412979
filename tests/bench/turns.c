#include "config.h"

#include "turns.h"

#include "../support/random.h"
#include "../support/tap.h"

#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define LONG_CALL 0.5  /* seconds. It runs once in a turn, and only in the first rounds. */
#define FAR_BEHIND 1.5 /* times */
enum { FIRST_ROUNDS = 3, MOST_RUNS = 4096 };

double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static pid_t start_child(void)
{
    (void)fflush(stdout);
    const pid_t child = fork();
    if (child < 0)
        stop("cannot start a process");
    if (child == 0) /* or it could stay stopped for ever */
        (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    return child;
}

static void await(pid_t child)
{
    int status;
    if (waitpid(child, &status, WUNTRACED) != child || (status != 0 && !WIFSTOPPED(status)))
        stop("a process of the benchmark has failed");
}

void run_apart(void (*task)(void *context), void *context)
{
    const pid_t child = start_child();
    if (child == 0) {
        task(context);
        (void)fflush(stdout);
        _exit(EXIT_SUCCESS);
    }
    await(child);
}

static int compare_doubles(const void *one, const void *other)
{
    return (*(const double *)one > *(const double *)other) -
           (*(const double *)one < *(const double *)other);
}

/* It sorts the values. */
static double quantile(double *values, int count, double share)
{
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
    const double place = share * (count - 1);
    const double below = values[(int)floor(place)], above = values[(int)ceil(place)];
    return below + (above - below) * (place - floor(place));
}

static double time_one_run(const struct timed_call *call)
{
    if (call->prepare)
        call->prepare(call->context);
    const double before = now();
    call->run(call->context);
    return now() - before;
}

static double take_turn(const struct timed_call *call, double length)
{
    double seconds[MOST_RUNS];
    int runs = 0;
    for (const double start = now(); runs < MOST_RUNS && (runs < 2 || now() - start < length);) {
        seconds[runs++] = time_one_run(call);
        if (seconds[0] > LONG_CALL)
            break;
    }
    return quantile(seconds, runs, 0.5);
}

/* What a call's process shares with the one that leads the race. */
struct lane {
    pid_t process;
    size_t bytes;
    bool finished;
    double seconds;
    char outputs[];
};

static void copy_outputs(const struct timed_call *call, struct lane *lane, bool into_lane)
{
    char *shared = lane->outputs;
    for (const struct output *o = call->outputs; o < call->outputs + COUNT(call->outputs) && o->at;
         shared += o++->bytes)
        memcpy(into_lane ? shared : o->at, into_lane ? o->at : shared, (size_t)o->bytes);
}

static void serve(const struct timed_call *call, struct lane *lane, int threads, int cpu)
{
    const double length = 1e-3 * (double)setting("BLATRS_BENCH_MILLISECONDS", 10) * threads;
    cpu_set_t only;
    CPU_ZERO(&only);
    CPU_SET(cpu, &only);
    if (threads == 1)
        (void)sched_setaffinity(0, sizeof only, &only);
    use_threads(call->library, threads);
    (void)time_one_run(call); /* starts threads, and touches memory */
    while (raise(SIGSTOP) == 0 && !lane->finished)
        lane->seconds = take_turn(call, length);
    copy_outputs(call, lane, true);
    _exit(EXIT_SUCCESS);
}

static struct lane *open_lane(const struct timed_call *call, int threads, int cpu)
{
    size_t bytes = sizeof(struct lane);
    for (int i = 0; i < COUNT(call->outputs); i++)
        bytes += (size_t)call->outputs[i].bytes;
    struct lane *lane =
        mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (lane == MAP_FAILED)
        stop("there is no memory for an answer");
    const pid_t process = start_child();
    if (process == 0)
        serve(call, lane, threads, cpu);
    await(process);
    *lane = (struct lane){process, bytes};
    return lane;
}

static void let_run(const struct lane *lane)
{
    (void)kill(lane->process, SIGCONT);
    await(lane->process);
}

static void close_lane(const struct timed_call *call, struct lane *lane)
{
    lane->finished = true;
    let_run(lane);
    copy_outputs(call, lane, false);
    (void)munmap(lane, lane->bytes);
}

void run_once(const struct timed_call *call, int threads)
{
    close_lane(call, open_lane(call, threads, sched_getcpu()));
}

static bool has_retired(const struct timed_call *call, const struct timed_call *calls, int count)
{
    bool retired = median_seconds(&call->timing) > LONG_CALL;
    for (const struct timed_call *other = calls; other < calls + count; other++)
        retired |= call->may_retire && other->may_retire &&
                   ratio_of(&call->timing, &other->timing).lower > FAR_BEHIND;
    return retired;
}

void race_calls(struct timed_call *calls, int count, int threads)
{
    static uint64_t random = 1;
    const int64_t rounds = setting("BLATRS_BENCH_ROUNDS", 11);
    if (rounds < 1 || rounds > MOST_ROUNDS)
        stop("BLATRS_BENCH_ROUNDS must be from 1 to %d", MOST_ROUNDS);
    const int cpu = sched_getcpu();
    struct lane *lanes[MOST_CALLS];
    int order[MOST_CALLS] = {0};
    for (int i = 0; i < count; i++) {
        calls[i].timing.rounds = 0;
        lanes[i] = open_lane(&calls[i], threads, cpu);
    }
    for (int round = 0; round < rounds; round++) {
        int runners = 0;
        for (int i = 0; i < count; i++) {
            if (calls[i].timing.rounds < round ||
                (round == FIRST_ROUNDS && has_retired(&calls[i], calls, count)))
                continue;
            const int place = (int)random_between(&random, 0, runners++);
            order[runners - 1] = order[place];
            order[place] = i;
        }
        for (const int *i = order; i < order + runners; i++) {
            let_run(lanes[*i]);
            calls[*i].timing.seconds[calls[*i].timing.rounds++] = lanes[*i]->seconds;
        }
    }
    for (int i = 0; i < count; i++)
        close_lane(&calls[i], lanes[i]);
}

struct ratio ratio_of(const struct timing *one, const struct timing *other)
{
    const int rounds = one->rounds < other->rounds ? one->rounds : other->rounds;
    double ratios[MOST_ROUNDS];
    if (rounds == 0)
        return (struct ratio){0};
    for (int round = 0; round < rounds; round++)
        ratios[round] = one->seconds[round] / other->seconds[round];
    return (struct ratio){quantile(ratios, rounds, 0.5), quantile(ratios, rounds, 0.25),
                          quantile(ratios, rounds, 0.75)};
}

double median_seconds(const struct timing *timing)
{
    struct timing sorted = *timing;
    return sorted.rounds > 0 ? quantile(sorted.seconds, sorted.rounds, 0.5) : NAN;
}

struct ratio worse_of(struct ratio one, struct ratio other)
{
    return one.median > other.median ? one : other;
}

void print_ratios(const struct ratio *ratios, int count)
{
    struct ratio worst = {0};
    for (int i = 0; i < count; i++)
        worst = worse_of(worst, ratios[i]);
    if (worst.median == 0)
        return;
    const int digits = worst.median < 0.1 ? 3 : worst.median < 10 ? 2 : 1;
    for (int i = 0; i < count; i++)
        printf(ratios[i].median > 0 ? " %.*f" : " -", digits, ratios[i].median);
    printf(" [%.*f %.*f]", digits, worst.lower, digits, worst.upper);
}

void print_ratio(struct ratio ratio)
{
    print_ratios(&ratio, 1);
}
