/* What a real cluster brings, on six processes: unlike nodes, calls of MPI that fail, threads, and
 * matrices on different grids. MPI's profiling interface counts and fails the library's calls. */
#include "config.h"

#include "../support/oracle.h"
#include "../support/tap.h"
#include "blatrs_mpi.h"
#include "trial.h"

#include <dirent.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Only the thread that is `watched` is counted. Its call numbered `failing` fails, and does
 * nothing. */
static _Thread_local struct {
    bool watched, failed, claims_single, is_synchronous;
    int64_t calls, failing, messages, empty_messages, synchronous_messages;
} spy;

static bool fails(void)
{
    const bool now = spy.watched && ++spy.calls == spy.failing;
    spy.failed |= now;
    return now;
}

#define INTERCEPT(name, parameters, ...)                           \
    BLATRS_EXPORT int MPI_##name parameters                        \
    {                                                              \
        return fails() ? MPI_ERR_OTHER : PMPI_##name(__VA_ARGS__); \
    }

/* clang-format off */
INTERCEPT(Comm_dup, (MPI_Comm comm, MPI_Comm *newcomm), comm, newcomm)
INTERCEPT(Comm_free, (MPI_Comm *comm), comm)
INTERCEPT(Cancel, (MPI_Request *request), request)
INTERCEPT(Wait, (MPI_Request *request, MPI_Status *status), request, status)
INTERCEPT(Test, (MPI_Request *request, int *flag, MPI_Status *status), request, flag, status)
INTERCEPT(Test_cancelled, (const MPI_Status *status, int *flag), status, flag)
INTERCEPT(Waitany, (int count, MPI_Request requests[], int *index, MPI_Status *status),
          count, requests, index, status)
INTERCEPT(Irecv, (void *buf, int count, MPI_Datatype type, int source, int tag, MPI_Comm comm,
                  MPI_Request *request), buf, count, type, source, tag, comm, request)
/* clang-format on */

BLATRS_EXPORT int MPI_Isend(const void *buf, int count, MPI_Datatype type, int dest, int tag,
                            MPI_Comm comm, MPI_Request *request)
{
    spy.messages += spy.watched;
    spy.empty_messages += spy.watched && count == 0;
    spy.synchronous_messages += spy.is_synchronous;
    return fails() ? MPI_ERR_OTHER
                   : (spy.is_synchronous ? PMPI_Issend : PMPI_Isend)(buf, count, type, dest, tag,
                                                                     comm, request);
}

BLATRS_EXPORT int MPI_Query_thread(int *provided)
{
    *provided = MPI_THREAD_SINGLE;
    return fails() ? MPI_ERR_OTHER : spy.claims_single ? MPI_SUCCESS : PMPI_Query_thread(provided);
}

static struct trial trial_of_kind(const struct test_grid *grid, int64_t order, int64_t columns,
                                  enum kind kind)
{
    uint64_t random = 11;
    const struct system s = new_system(precision_named('d'), variant_number(1), order, columns, 0);
    generate(&s, kind, &random);
    return new_grid_trial(grid, s, &random);
}

/* Solves on a copy of this process's part of B, and tells whether that changed. */
static int solve_watched(const struct trial *t, int64_t failing, bool *changed)
{
    const size_t bytes = (size_t)t->b.count * sizeof(double);
    double *x = memcpy(allocate(t->b.count, sizeof *x), t->b.local, bytes);
    int64_t *exponent = allocate(t->n, sizeof *exponent);
    spy.calls = spy.messages = spy.empty_messages = 0;
    spy.failing = failing;
    spy.failed = false;
    spy.watched = true;
    const int result =
        blatrs_pdsolve(BLATRS_LEFT, BLATRS_LOWER, BLATRS_NO_TRANS, BLATRS_NON_UNIT, t->m, t->n,
                       t->a.local, t->a.start[0], t->a.start[1], t->a.descriptor, x, t->b.start[0],
                       t->b.start[1], t->b.descriptor, NULL, exponent, &t->options);
    spy.watched = false;
    *changed = memcmp(x, t->b.local, bytes) != 0;
    free(x);
    free(exponent);
    return result;
}

/* Each call in turn fails, on all the processes or on one. The first makes the communicator, which
 * the others would wait for. */
static bool survives_failures(const struct test_grid *grid, bool on_one)
{
    struct trial t = trial_of_kind(grid, 24, 3, VALLEYS);
    bool passed = true, changed;
    int64_t failing = 1 + on_one;
    for (; on_all(grid, passed); failing++) {
        const bool is_chosen = !on_one || grid->me[0] + 2 * grid->me[1] == failing % 4;
        const int result = solve_watched(&t, is_chosen ? failing : 0, &changed);
        passed = (result == BLATRS_MPI_FAILED || (result == BLATRS_OK && !spy.failed)) &&
                 !(failing <= 4 && spy.failed && changed);
        if (!passed)
            tap_fail("the result is %d when call %" PRId64 " fails", result, failing);
        if (on_all(grid, passed && spy.calls < failing && result == BLATRS_OK))
            break;
    }
    return free_grid_trial(&t, passed && failing > 20);
}

static int thread_count(void)
{
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    while (tasks && readdir(tasks))
        count++;
    return tasks && closedir(tasks) == 0 ? count : -1;
}

/* It must be the first solve that is large enough for threads. */
static bool starts_threads_only_if_allowed(const struct test_grid *grid)
{
    struct trial t = trial_of_kind(grid, 1000, 40, BENIGN);
    bool changed;
    const int before = thread_count();
    t.options.threads = 2;
    spy.claims_single = true;
    bool passed = solve_watched(&t, 0, &changed) == BLATRS_OK && thread_count() == before;
    spy.claims_single = false;
    passed &= solve_watched(&t, 0, &changed) == BLATRS_OK && thread_count() > before;
    return free_grid_trial(&t, passed);
}

/* A tile costs a process two messages of x, one of sums, and two moves of B at most. */
static bool sends_few_messages(const struct test_grid *grid)
{
    struct trial t = trial_of_kind(grid, 300, 1, BENIGN);
    bool changed;
    const int64_t tiles = 300 / t.a.block[0] + 300 / t.a.block[1] + 3;
    const bool passed = solve_watched(&t, 0, &changed) == BLATRS_OK && spy.empty_messages == 0 &&
                        spy.messages <= 3 * tiles + 30;
    return free_grid_trial(&t, passed);
}

/* MPI may hold any send until it is received, and does so with long ones. */
static bool needs_no_buffering(const struct test_grid *grid, int64_t count)
{
    spy.is_synchronous = true;
    spy.synchronous_messages = 0;
    const bool passed = random_systems(grid, precision_named('d'), count);
    spy.is_synchronous = false;
    return passed && (grid->context < 0 || spy.synchronous_messages > 0);
}

static void *solve_often(void *grid)
{
    bool passed = true;
    for (uint64_t seed = 0; seed < 30; seed++) {
        uint64_t random = seed;
        struct variant v = variant_number((int)seed % 12);
        v.layout = BLATRS_COL_MAJOR;
        passed &=
            check_on_grid(grid, new_system(precision_named('d'), v, 40, 3, 0), VALLEYS, &random);
    }
    return passed ? grid : NULL;
}

static bool solves_from_two_threads(void)
{
    struct test_grid grids[] = {new_grid(2, 2), new_grid(1, 3)};
    pthread_t other;
    void *passed = grids;
    const bool starts = grids[1].context >= 0;
    if (starts && pthread_create(&other, NULL, solve_often, &grids[1]) != 0)
        abort();
    const bool own = grids[0].context < 0 || solve_often(&grids[0]);
    if (starts)
        (void)pthread_join(other, &passed);
    free_grid(&grids[0]);
    free_grid(&grids[1]);
    return own && passed;
}

/* One matrix is on a grid of 1 by 2, and the other on the whole one. */
static bool refuses_two_grids(const struct test_grid *grid, const struct test_grid *part, bool of_a)
{
    struct trial t = trial_of_kind(grid, 10, 2, BENIGN);
    bool changed;
    (of_a ? &t.a : &t.b)->descriptor[1] = part->context;
    return free_grid_trial(&t, solve_watched(&t, 0, &changed) == (of_a ? -10 : -14) && !changed);
}

int main(int argc, char **argv)
{
    static const char *const sets[] = {"portable", "avx2", "blis", "avx512"};
    static const int shapes[][2] = {{2, 2}, {1, 6}, {6, 1}, {2, 3}};
    int provided, rank;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    setenv("BLATRS_KERNEL", sets[rank % COUNT(sets)], 1);

    struct test_grid alone = new_grid(1, 1), part = new_grid(1, 2);
    report(alone.context < 0 || starts_threads_only_if_allowed(&alone),
           "no threads under MPI_THREAD_SINGLE");
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", KINDS / 2);
    for (int i = 0; i < COUNT(shapes); i++) {
        struct test_grid grid = new_grid(shapes[i][0], shapes[i][1]);
        const bool out = grid.context < 0;
        EACH_PRECISION (p)
            report(random_systems(&grid, p, count), "%c on %d x %d unlike processes", p->letter,
                   shapes[i][0], shapes[i][1]);
        report(out || sends_few_messages(&grid), "few messages on %d x %d, and none empty",
               shapes[i][0], shapes[i][1]);
        report(needs_no_buffering(&grid, count), "every send is synchronous on %d x %d",
               shapes[i][0], shapes[i][1]);
        if (i == 0) {
            report(out || survives_failures(&grid, false),
                   "each call of MPI fails on all processes");
            report(out || survives_failures(&grid, true), "each call of MPI fails on one");
            report(out || (refuses_two_grids(&grid, &part, true) &
                           refuses_two_grids(&grid, &part, false)),
                   "matrices on different grids");
        }
        free_grid(&grid);
    }
    report(provided == MPI_THREAD_MULTIPLE && solves_from_two_threads(),
           "threads solve on separate grids");
    free_grid(&alone);
    free_grid(&part);
    MPI_Finalize();
    return rank == 0 ? tap_done() : 0;
}
