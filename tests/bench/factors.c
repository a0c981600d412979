/* Solves with LU and Cholesky factors, beside LAPACK's. */
#include "factoring.h"
#include "sections.h"
#include "sides.h"

struct solve {
    struct sides s;
    const struct lapack_factors *f;
    routine function; /* null for blatrs */
    bool transposed;
};

static void solve_with_factors(void *context)
{
    const struct solve *c = context;
    const int n = c->s.order, columns = c->s.columns;
    const double *a = c->f->m.a;
    int info;
    if (c->function && c->f->pivots)
        ((getrs_routine *)c->function)(c->transposed ? "T" : "N", &n, &columns, a, &n, c->f->pivots,
                                       c->s.x, &n, &info, 1);
    else if (c->function)
        ((potrs_routine *)c->function)("U", &n, &columns, a, &n, c->s.x, &n, &info, 1);
    else if (c->f->pivots)
        info = blatrs_dgetrs(BLATRS_COL_MAJOR, c->transposed ? BLATRS_TRANS : BLATRS_NO_TRANS, n,
                             columns, a, n, c->f->pivots, c->s.x, n, NULL, c->s.exponent, NULL);
    else
        info = blatrs_dpotrs(BLATRS_COL_MAJOR, BLATRS_UPPER, n, columns, a, n, c->s.x, n, NULL,
                             c->s.exponent, NULL);
    if (info != 0)
        stop("a solve with factors returned %d", info);
}

static void print_ratio(const struct lapack_factors *f, int columns, bool transposed, bool units)
{
    const int n = f->m.order;
    double *b = random_values((int64_t)n * columns, units ? 0 : 1);
    for (int64_t j = 0; j < columns && units; j++)
        b[j * n + j * n / columns] = 1;
    struct solve c[] = {{new_sides(n, columns, b), f, NULL, transposed},
                        {new_sides(n, columns, b), f,
                         find_routine(LAPACK, f->m.p, f->pivots ? "getrs" : "potrs"), transposed}};
    struct timed_call calls[] = {call_on_sides(solve_with_factors, &c[0].s, DROP_IN),
                                 call_on_sides(solve_with_factors, &c[1].s, LAPACK)};
    race_calls(calls, 2, 2);
    compare_sides(&c[0].s, &c[1].s);
    printf(" %.2f |", calls[0].seconds / calls[1].seconds);
    free_sides(&c[0].s);
    free_sides(&c[1].s);
    free(b);
}

void bench_factors(void)
{
    static const int shapes[][2] = {{4000, 256}, {4000, 8}, {4000, 1}, {200, 64},
                                    {200, 16},   {100, 1},  {16, 16},  {3, 1}};
    puts("\nTime over that of OpenBLAS, double, two threads.\n\n"
         "| Order x columns | dgetrs | Transposed | dpotrs | Tridiagonal, unit vectors "
         "|\n|---|---|---|---|---|");
    struct lapack_factors f[3];
    for (int i = 0; i < COUNT(shapes); i++) {
        for (int k = 0; k < 3 && (i == 0 || shapes[i][0] != shapes[i - 1][0]); k++) {
            if (i > 0)
                free_factors(&f[k]);
            f[k] = model_factors(shapes[i][0], k > 0, k == 2);
        }
        printf("| %d x %d |", shapes[i][0], shapes[i][1]);
        for (int cell = 0; cell < 4; cell++)
            print_ratio(&f[cell == 0 ? 0 : cell - 1], shapes[i][1], cell == 1, cell == 3);
        puts("");
    }
    for (int k = 0; k < 3; k++)
        free_factors(&f[k]);
}
