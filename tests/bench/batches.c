/* Batches beside a loop of plain C, a loop of single calls, and MKL's strided batch. */
#include "sections.h"
#include "sides.h"

#include <stdio.h>

enum solver { SOLVE, GETRS, POTRS, SOLVERS };
enum way { BATCH, PLAIN_LOOP, SINGLE_CALLS, MKL_BATCH, WAYS };

typedef void trsm_batch_routine(flag, flag, flag, flag, integer, integer, const double *,
                                const double *, integer, integer, double *, integer, integer,
                                integer);
typedef void getrs_batch_routine(flag, integer, integer, const double *, integer, integer,
                                 const int *, integer, double *, integer, integer, integer, int *);

/* The sides hold the columns of all the systems. */
struct batch_call {
    struct sides s;
    enum solver solver;
    enum way way;
    int columns, count;
    const double *a;
    const int *pivots;
    int *results;
    routine function;
};

/* As a user would write them, for an order that is known only at run time. */
static void solve_lower(int64_t n, const double *a, bool unit, double *x)
{
    for (int64_t j = 0; j < n; j++) {
        const double solved = x[j] = unit ? x[j] : x[j] / a[j + j * n];
        for (int64_t i = j + 1; i < n; i++)
            x[i] -= a[i + j * n] * solved;
    }
}

static void solve_upper(int64_t n, const double *a, double *x)
{
    for (int64_t j = n - 1; j >= 0; j--) {
        const double solved = x[j] /= a[j + j * n];
        for (int64_t i = 0; i < j; i++)
            x[i] -= a[i + j * n] * solved;
    }
}

static void solve_transposed_lower(int64_t n, const double *a, double *x)
{
    for (int64_t j = n - 1; j >= 0; j--) {
        double sum = x[j];
        for (int64_t i = n - 1; i > j; i--)
            sum -= a[i + j * n] * x[i];
        x[j] = sum / a[j + j * n];
    }
}

static void loop_plainly(const struct batch_call *c)
{
    const int64_t n = c->s.order;
    double *x = c->s.x;
    for (int64_t k = 0; k < c->count; k++) {
        const double *a = c->a + k * n * n;
        for (int column = 0; column < c->columns; column++, x += n) {
            for (int64_t i = 0; i < n && c->solver == GETRS; i++) {
                const double kept = x[i];
                x[i] = x[c->pivots[k * n + i] - 1];
                x[c->pivots[k * n + i] - 1] = kept;
            }
            solve_lower(n, a, c->solver == GETRS, x);
            if (c->solver == GETRS)
                solve_upper(n, a, x);
            if (c->solver == POTRS)
                solve_transposed_lower(n, a, x);
        }
    }
}

#define LOWER_TRIANGLE BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_LOWER, BLATRS_NO_TRANS, BLATRS_NON_UNIT

static int loop_over_calls(const struct batch_call *c)
{
    const int64_t n = c->s.order, w = c->columns;
    int result = 0;
    for (int64_t k = 0; k < c->count; k++) {
        const double *a = c->a + k * n * n;
#define SIDES c->s.x + k *n *w, n, NULL, c->s.exponent + k *w, NULL
        result |= c->solver == SOLVE ? blatrs_dsolve(LOWER_TRIANGLE, n, w, a, n, SIDES)
                  : c->solver == GETRS
                      ? blatrs_dgetrs(BLATRS_COL_MAJOR, BLATRS_NO_TRANS, n, w, a, n,
                                      c->pivots + k * n, SIDES)
                      : blatrs_dpotrs(BLATRS_COL_MAJOR, BLATRS_LOWER, n, w, a, n, SIDES);
    }
    return result;
}

static int call_batch(const struct batch_call *c)
{
    const int64_t n = c->s.order, w = c->columns;
#define ALL_SIDES c->s.x, n, n *w, c->count, NULL, c->s.exponent, NULL, NULL
    return c->solver == SOLVE ? blatrs_dsolve_batch(LOWER_TRIANGLE, n, w, c->a, n, n * n, ALL_SIDES)
           : c->solver == GETRS ? blatrs_dgetrs_batch(BLATRS_COL_MAJOR, BLATRS_NO_TRANS, n, w, c->a,
                                                      n, n * n, c->pivots, n, ALL_SIDES)
                                : blatrs_dpotrs_batch(BLATRS_COL_MAJOR, BLATRS_LOWER, n, w, c->a, n,
                                                      n * n, ALL_SIDES);
}

static void call_mkl(const struct batch_call *c)
{
    const int n = c->s.order, of_a = n * n, of_b = n * c->columns;
    if (c->solver == GETRS)
        ((getrs_batch_routine *)c->function)("N", &n, &c->columns, c->a, &n, &of_a, c->pivots, &n,
                                             c->s.x, &n, &of_b, &c->count, c->results);
    for (int turn = 0; turn <= (c->solver == POTRS) && c->solver != GETRS; turn++)
        ((trsm_batch_routine *)c->function)("L", "L", turn ? "T" : "N", "N", &n, &c->columns,
                                            &(double){1}, c->a, &n, &of_a, c->s.x, &n, &of_b,
                                            &c->count);
}

static void solve_batch(void *context)
{
    const struct batch_call *c = context;
    if (c->way == PLAIN_LOOP)
        loop_plainly(c);
    else if (c->way == MKL_BATCH)
        call_mkl(c);
    else if ((c->way == BATCH ? call_batch(c) : loop_over_calls(c)) != BLATRS_OK)
        stop("a batch of order %d has failed", c->s.order);
}

/* Times the first `ways`, and returns how many of them there are here. */
static int race_ways(struct timed_call calls[WAYS], int ways, enum solver solver, int n,
                     int columns, int count, int threads)
{
    const int64_t rows = (int64_t)n * count;
    double *a = random_values(rows * n, 1.0 / n), *b = random_values(rows * columns, 1);
    int *pivots = allocate(rows, sizeof *pivots), *results = allocate(count, sizeof *results);
    uint64_t random = 1;
    for (int64_t i = 0; i < rows; i++) {
        a[i * n + i % n] += 2;
        pivots[i] = (int)random_between(&random, i % n + 1, n);
    }
    enum library mkl = OTHER_BLAS;
    while (mkl <= LAST_BLAS && !(is_loaded(mkl) && strcmp(name_of(mkl), "MKL") == 0))
        mkl++;
    ways -= ways == WAYS && mkl > LAST_BLAS;
    struct batch_call c[WAYS];
    for (int way = 0; way < ways; way++) {
        c[way] = (struct batch_call){new_sides(n, columns * count, b),
                                     solver,
                                     (enum way)way,
                                     columns,
                                     count,
                                     a,
                                     pivots,
                                     results};
        if (way == MKL_BATCH)
            c[way].function =
                find_routine(mkl, precision_named('d'),
                             solver == GETRS ? "getrs_batch_strided" : "trsm_batch_strided");
        calls[way] = call_on_sides(solve_batch, &c[way].s, way == MKL_BATCH ? mkl : DROP_IN);
    }
    race_calls(calls, ways, threads);
    for (int way = ways - 1; way >= 0; way--) {
        compare_sides(&c[0].s, &c[way].s);
        free_sides(&c[way].s);
    }
    free(a);
    free(b);
    free(pivots);
    free(results);
    return ways;
}

static void print_batches(int n, int columns)
{
    enum { CACHED_BYTES = 1 << 19, STREAMED_BYTES = 1 << 26 };
    struct timed_call calls[WAYS];
    printf("| %d x %d |", n, columns);
    for (enum solver solver = SOLVE; solver < SOLVERS; solver++) {
        struct ratio ratios[2] = {{0}};
        for (int size = 0; size < 2; size++) {
            const int count =
                (size ? STREAMED_BYTES : CACHED_BYTES) / (n * (n + columns) * (int)sizeof(double));
            const int ways = race_ways(calls, WAYS, solver, n, columns, count, 1);
            for (int way = PLAIN_LOOP; way < ways; way++)
                ratios[size] =
                    worse_of(ratios[size], ratio_of(&calls[0].timing, &calls[way].timing));
        }
        print_ratios(ratios, 2);
        printf(" |");
    }
    puts("");
}

void bench_batches(void)
{
    static const int shapes[][2] = {{2, 1},  {2, 2},   {3, 1},  {3, 2},  {4, 1},  {4, 2},  {5, 1},
                                    {6, 1},  {7, 2},   {8, 1},  {8, 2},  {1, 1},  {3, 3},  {4, 16},
                                    {2, 40}, {8, 8},   {11, 1}, {16, 1}, {16, 4}, {23, 1}, {32, 1},
                                    {32, 4}, {16, 16}, {50, 1}, {64, 16}};
    puts("\nA batch's time over that of the fastest of a loop of plain C, a loop of single calls "
         "and, if it is loaded, MKL's batch.\n"
         "Double, one thread; for half a megabyte of systems, and then for 64 MB.\n\n"
         "| Order x columns | dsolve_batch | dgetrs_batch | dpotrs_batch |\n|---|---|---|---|");
    for (int i = 0; i < COUNT(shapes); i++)
        print_batches(shapes[i][0], shapes[i][1]);
    puts("\nNanoseconds for a system of order 4 with one column.\n\n| Systems | One thread | Two "
         "|\n|---|---|---|");
    for (int count = 100000; count <= 10000000; count *= 10) {
        printf("| %d |", count);
        for (int threads = 1; threads <= 2; threads++) {
            struct timed_call calls[WAYS];
            (void)race_ways(calls, 1, SOLVE, 4, 1, count, threads);
            printf(" %.1f |", median_seconds(&calls[0].timing) / count * 1e9);
        }
        puts("");
    }
}
