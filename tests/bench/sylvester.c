/* The drop-in's ?trsyl beside LAPACK's two routines. */
#include "../support/schur.h"
#include "sections.h"
#include "sides.h"

#include <stdio.h>

typedef void trsyl_routine(flag, flag, integer, integer, integer, const void *, integer,
                           const void *, integer, void *, integer, void *, int *, size_t, size_t);
typedef void trsyl3_routine(flag, flag, integer, integer, integer, const void *, integer,
                            const void *, integer, void *, integer, void *, int *, integer, void *,
                            integer, int *, size_t, size_t);

enum equation_kind { TRIANGULAR_FORMS, WITH_PAIRS, MUST_SCALE };
enum { WORK_SIDE = 400 };

struct equation {
    struct sides s;
    const double *a, *b;
    routine function;
    bool blocked;
    int repeats;
    double scale, *work;
};

static void solve_equation(void *context)
{
    struct equation *e = context;
    const int m = e->s.order, n = e->s.columns, one = 1;
    int info = 0, iwork[WORK_SIDE];
    for (int i = 0; i < e->repeats && info == 0; i++) {
        if (e->blocked)
            ((trsyl3_routine *)e->function)("N", "N", &one, &m, &n, e->a, &m, e->b, &n, e->s.x, &m,
                                            &e->scale, iwork, &(int){WORK_SIDE}, e->work,
                                            &(int){WORK_SIDE}, &info, 1, 1);
        else
            ((trsyl_routine *)e->function)("N", "N", &one, &m, &n, e->a, &m, e->b, &n, e->s.x, &m,
                                           &e->scale, &info, 1, 1);
    }
    if (info != 0)
        stop("a Sylvester solver returned %d", info);
}

/* Where it must scale, X grows by 1200 bits from its last row to its first. */
static double *new_form(int64_t n, enum equation_kind kind)
{
    double *t = random_values(n * n, 1 / (double)n);
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = j; i < n; i++)
            t[i + j * n] = i == j;
        if (kind == MUST_SCALE && j > 0)
            t[j - 1 + j * n] = -2 * exp2(1200 / (double)n);
        if (kind == WITH_PAIRS && j % 4 == 1) {
            t[j - 1 + j * n] = 0.5;
            t[j + (j - 1) * n] = -0.7;
        }
    }
    return t;
}

/* Returns our time, and prints it over each peer's if there are `peers`. */
static double race_equation(int m, int n, enum equation_kind kind, int peers)
{
    const int64_t count = (int64_t)m * n;
    double *a = new_form(m, kind), *b = new_form(n, kind == MUST_SCALE ? TRIANGULAR_FORMS : kind),
           *c = random_values(count, 1);
    double *work = allocate((int64_t)WORK_SIDE * WORK_SIDE, sizeof *work);
    struct equation e[3];
    struct timed_call calls[3];
    for (int i = 0; i <= peers; i++) {
        e[i] = (struct equation){
            new_sides(m, n, c),
            a,
            b,
            find_routine(i ? LAPACK : DROP_IN, precision_named('d'), i == 2 ? "trsyl3" : "trsyl"),
            i == 2,
            count <= 100 ? 8 : 1,
            1,
            work};
        calls[i] = call_on_sides(solve_equation, &e[i].s, i ? LAPACK : DROP_IN);
        calls[i].outputs[1] = (struct output){&e[i].scale, sizeof e[i].scale};
    }
    race_calls(calls, peers + 1, 2);
    for (int i = 1; i <= peers; i++) {
        for (int64_t k = 0; k < count; k++)
            e[i].s.x[k] *= e[0].scale / e[i].scale;
        compare_sides(&e[0].s, &e[i].s);
        print_ratio(ratio_of(&calls[0].timing, &calls[i].timing));
        printf(" |");
        free_sides(&e[i].s);
    }
    free_sides(&e[0].s);
    free(a);
    free(b);
    free(c);
    free(work);
    return median_seconds(&calls[0].timing);
}

void bench_sylvester(void)
{
    static const char *const names[] = {"triangular", "with 2 by 2 blocks", "must scale"};
    static const int rows[][3] = {{2, 2, 0},       {2, 2, 1},     {5, 5, 1},       {10, 10, 1},
                                  {100, 100, 0},   {100, 100, 1}, {1000, 1000, 0}, {1000, 1000, 1},
                                  {1000, 1000, 2}, {2000, 4, 1},  {4, 2000, 1}};
    puts("\nThe drop-in's time over that of OpenBLAS, double, two threads.\n\n| m x n | Forms | "
         "Over dtrsyl | Over dtrsyl3 |\n|---|---|---|---|");
    for (int i = 0; i < COUNT(rows); i++) {
        printf("| %d x %d | %s |", rows[i][0], rows[i][1], names[rows[i][2]]);
        (void)race_equation(rows[i][0], rows[i][1], (enum equation_kind)rows[i][2], 2);
        puts("");
    }
    printf("\nTen times the work, at order 2154, takes %.1f times as long as order 1000.\n",
           race_equation(2154, 2154, WITH_PAIRS, 0) / race_equation(1000, 1000, WITH_PAIRS, 0));
}
