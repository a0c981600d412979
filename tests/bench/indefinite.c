/* Symmetric indefinite factors: the drop-in beside LAPACK. */
#include "sections.h"
#include "sides.h"

#include <stdio.h>

typedef void sytrf_routine(flag, integer, void *, integer, int *, void *, integer, int *, size_t);
typedef void sytrs2_routine(flag, integer, integer, void *, integer, const int *, void *, integer,
                            void *, int *, size_t);
typedef void sycon_routine(flag, integer, const void *, integer, const int *, const void *, void *,
                           void *, int *, int *, size_t);

enum task { SYTRS, SYTRS2, SYCON };
static const char *const names[] = {"sytrs", "sytrs2", "sycon"};

/* A Gaussian matrix; a shifted second difference, with unit vectors on the right; and a covariance
 * that is bordered by a constraint, whose entries decay into underflow. */
enum matrix { RANDOM, STENCIL, BORDERED, MATRICES };

struct indefinite_call {
    struct sides s; /* an estimate goes to x */
    enum task task;
    flag uplo;
    double *a, *work, norm;
    int *pivots, *more_work;
    routine function;
};

static void call_routine(void *context)
{
    const struct indefinite_call *c = context;
    const int n = c->s.order, w = c->s.columns;
    int info = 0;
    for (int i = 0; i < (n * w <= 64 ? 8 : 1) && info == 0; i++) {
        if (c->task == SYTRS)
            ((getrs_routine *)c->function)(c->uplo, &n, &w, c->a, &n, c->pivots, c->s.x, &n, &info,
                                           1);
        else if (c->task == SYTRS2)
            ((sytrs2_routine *)c->function)(c->uplo, &n, &w, c->a, &n, c->pivots, c->s.x, &n,
                                            c->work, &info, 1);
        else
            ((sycon_routine *)c->function)(c->uplo, &n, c->a, &n, c->pivots, &c->norm, c->s.x,
                                           c->work, c->more_work, &info, 1);
    }
    if (info != 0)
        stop("%s returned %d", names[c->task], info);
}

static struct indefinite_call factor_matrix(enum matrix matrix, flag uplo, int n)
{
    struct indefinite_call c = {.uplo = uplo, .a = random_values((int64_t)n * n, 1), .norm = 1};
    for (int64_t j = 0; j < n && matrix != RANDOM; j++) {
        for (int64_t i = 0; i < n; i++) {
            const double gap = (double)llabs(i - j);
            c.a[i + j * n] = matrix == STENCIL          ? (gap == 0) * 0.7 - (gap == 1)
                             : i == n - 1 || j == n - 1 ? i != j
                                                        : exp(-gap * gap / 4) + (gap == 0) * 0.1;
        }
    }
    int info, room = 64 * n;
    c.work = allocate(room, sizeof *c.work);
    c.pivots = allocate(n, sizeof *c.pivots);
    c.more_work = allocate(n, sizeof *c.more_work);
    ((sytrf_routine *)find_routine(LAPACK, precision_named('d'), "sytrf"))(
        uplo, &n, c.a, &n, c.pivots, c.work, &room, &info, 1);
    if (info != 0)
        stop("a matrix of order %d has no factors", n);
    return c;
}

static struct ratio over_lapack(struct indefinite_call model, enum task task, int n, int columns,
                                const double *b)
{
    struct indefinite_call c[] = {model, model};
    struct timed_call calls[2];
    for (int i = 0; i < 2; i++) {
        c[i].s = new_sides(n, columns, b);
        c[i].task = task;
        c[i].function = find_routine(i ? LAPACK : DROP_IN, precision_named('d'), names[task]);
        calls[i] = call_on_sides(call_routine, &c[i].s, i ? LAPACK : DROP_IN);
    }
    race_calls(calls, 2, 2);
    if (task != SYCON)
        compare_sides(&c[0].s, &c[1].s);
    else if (!(*c[0].s.x<3 * *c[1].s.x && * c[0].s.x> * c[1].s.x / 10))
        stop("dsycon gives %g, and LAPACK's %g", *c[0].s.x, *c[1].s.x);
    free_sides(&c[0].s);
    free_sides(&c[1].s);
    return ratio_of(&calls[0].timing, &calls[1].timing);
}

static void print_shape(int n, int columns)
{
    const int tasks = columns == 1 ? 3 : 2;
    struct ratio ratios[3][MATRICES] = {{{0}}};
    for (int cell = 0; cell < 2 * MATRICES; cell++) {
        const enum matrix matrix = (enum matrix)(cell / 2);
        const struct indefinite_call c = factor_matrix(matrix, cell % 2 ? "L" : "U", n);
        double *b = random_values((int64_t)n * columns, 1);
        for (int64_t i = 0; i < (int64_t)n * columns && matrix == STENCIL; i++)
            b[i] = i % n == (i / n + n / 2) % n;
        for (int task = SYTRS; task < tasks; task++)
            ratios[task][matrix] =
                worse_of(ratios[task][matrix], over_lapack(c, (enum task)task, n, columns, b));
        free(b);
        free(c.a);
        free(c.work);
        free(c.pivots);
        free(c.more_work);
    }
    printf("| %d x %d |", n, columns);
    for (int task = SYTRS; task <= SYCON; task++) {
        if (task < tasks)
            print_ratios(ratios[task], MATRICES);
        printf(" |");
    }
    puts("");
}

void bench_indefinite(void)
{
    static const int shapes[][2] = {{3, 1},    {10, 1},   {30, 1},   {100, 1},   {300, 1},
                                    {1000, 1}, {2000, 1}, {4, 4},    {10, 2},    {16, 16},
                                    {100, 2},  {30, 5},   {64, 8},   {64, 64},   {200, 8},
                                    {200, 64}, {500, 64}, {2000, 4}, {2000, 256}};
    puts(
        "\nThe drop-in's time over that of OpenBLAS, double, two threads, for the worse triangle.\n"
        "Each is for a random matrix, a stencil with unit vectors, and a bordered covariance.\n\n"
        "| Order x columns | dsytrs | dsytrs2 | dsycon |\n|---|---|---|---|");
    for (int i = 0; i < COUNT(shapes); i++)
        print_shape(shapes[i][0], shapes[i][1]);
}
