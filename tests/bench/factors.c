/* The drop-in's plain solves beside LAPACK's. The native ones take the same path. */
#include "factoring.h"
#include "sections.h"
#include "sides.h"

#include <math.h>
#include <string.h>

enum solver { TRTRS, GETRS, POTRS, TBTRS, GBTRS, PBTRS };
static const char *const names[] = {"trtrs", "getrs", "potrs", "tbtrs", "gbtrs", "pbtrs"};

typedef void trtrs_routine(flag, flag, flag, integer, integer, const void *, integer, void *,
                           integer, int *, size_t, size_t, size_t);
typedef void gbtrs_routine(flag, integer, integer, integer, integer, const void *, integer,
                           const int *, void *, integer, int *, size_t);
typedef void pbtrs_routine(flag, integer, integer, integer, const void *, integer, void *, integer,
                           int *, size_t);

struct solve {
    struct sides s;
    enum solver solver;
    const double *a;
    const int *pivots;
    int band, repeats;
    flag trans;
    routine function;
};

/* A small solve is repeated on its own answer, as one is too short for the clock. */
static void solve_with_factors(void *context)
{
    const struct solve *c = context;
    const int n = c->s.order, w = c->s.columns, band = c->band, ldab = 3 * band + 1;
    int info = 0;
    for (int i = 0; i < c->repeats && info == 0; i++) {
        if (c->solver == TRTRS)
            ((trtrs_routine *)c->function)("U", c->trans, "N", &n, &w, c->a, &n, c->s.x, &n, &info,
                                           1, 1, 1);
        else if (c->solver == GETRS)
            ((getrs_routine *)c->function)(c->trans, &n, &w, c->a, &n, c->pivots, c->s.x, &n, &info,
                                           1);
        else if (c->solver == POTRS)
            ((potrs_routine *)c->function)("U", &n, &w, c->a, &n, c->s.x, &n, &info, 1);
        else if (c->solver == TBTRS)
            ((tbtrs_routine *)c->function)("U", c->trans, "N", &n, &band, &w, c->a + band, &ldab,
                                           c->s.x, &n, &info, 1, 1, 1);
        else if (c->solver == GBTRS)
            ((gbtrs_routine *)c->function)(c->trans, &n, &band, &band, &w, c->a, &ldab, c->pivots,
                                           c->s.x, &n, &info, 1);
        else
            ((pbtrs_routine *)c->function)("U", &n, &band, &w, c->a + band, &ldab, c->s.x, &n,
                                           &info, 1);
    }
    if (info != 0)
        stop("%s returned %d", names[c->solver], info);
}

/* Plain, and then transposed where there is such a thing. */
static void print_solver(struct solve model, int n, int columns)
{
    double *b = random_values((int64_t)n * columns, 1);
    model.repeats = n * columns <= 256 ? 8 : 1;
    for (int transposed = 0; transposed <= (model.solver % 3 != 2); transposed++) {
        struct solve c[] = {model, model};
        struct timed_call calls[2];
        for (int i = 0; i < 2; i++) {
            c[i].s = new_sides(n, columns, b);
            c[i].trans = transposed ? "T" : "N";
            c[i].function =
                find_routine(i ? LAPACK : DROP_IN, precision_named('d'), names[model.solver]);
            calls[i] = call_on_sides(solve_with_factors, &c[i].s, i ? LAPACK : DROP_IN);
        }
        race_calls(calls, 2, 2);
        compare_sides(&c[0].s, &c[1].s);
        print_ratio(ratio_of(&calls[0].timing, &calls[1].timing));
        free_sides(&c[0].s);
        free_sides(&c[1].s);
    }
    printf(" |");
    free(b);
}

static void print_band_solves(int band, int columns)
{
    const int n = 20000, ldab = 3 * band + 1;
    double *ab = random_values((int64_t)n * ldab, 0.25 / band);
    int *pivots = allocate(n, sizeof *pivots), info;
    for (int64_t j = 0; j < n; j++)
        ab[j * ldab + 2L * band] = 1;
    ((gbtrf_routine *)find_routine(LAPACK, precision_named('d'), "gbtrf"))(&n, &n, &band, &band, ab,
                                                                           &ldab, pivots, &info);
    printf("| %d | %d |", band, columns);
    for (enum solver solver = TBTRS; solver <= PBTRS; solver++)
        print_solver((struct solve){.solver = solver, ab, pivots, band}, n, columns);
    puts("");
    free(ab);
    free(pivots);
}

void bench_factors(void)
{
    static const int shapes[][2] = {{3, 1},    {100, 1},  {16, 16},  {200, 16},
                                    {200, 64}, {3000, 1}, {3000, 8}, {3000, 256}};
    puts(
        "\nThe drop-in's time over that of OpenBLAS, double, two threads, plain and transposed.\n\n"
        "| Order x columns | dtrtrs | dgetrs | dpotrs |\n|---|---|---|---|");
    for (int i = 0; i < COUNT(shapes); i++) {
        struct lapack_factors f[] = {model_factors(shapes[i][0], false, GAUSSIAN),
                                     model_factors(shapes[i][0], true, GAUSSIAN)};
        printf("| %d x %d |", shapes[i][0], shapes[i][1]);
        for (enum solver solver = TRTRS; solver <= POTRS; solver++)
            print_solver((struct solve){.solver = solver, f[solver != GETRS].m.a, f[0].pivots},
                         shapes[i][0], shapes[i][1]);
        puts("");
        free_factors(&f[0]);
        free_factors(&f[1]);
    }
    puts("\nThe same at order 20,000.\n\n| Bandwidth | Columns | dtbtrs | dgbtrs | dpbtrs "
         "|\n|---|---|---|---|---|");
    for (int i = 0; i < 4; i++)
        print_band_solves(i < 2 ? 2 : 50, i % 2 ? 64 : 1);
}

enum flaw { NAN_ROW_OF_B, INFINITY_IN_B, NAN_IN_A, ZERO_PIVOT, FLAWS };

/* The flaw is in the middle row. */
static struct ratio time_over_benign(struct solve model, int n, int columns, enum flaw flaw)
{
    double *b = random_values((int64_t)n * columns, 1), *a = allocate((int64_t)n * n, sizeof *a);
    struct solve c[] = {model, model};
    c[1].s = new_sides(n, columns, b);
    double *flawed_b = random_values((int64_t)n * columns, 1);
    c[0].a = memcpy(a, model.a, (size_t)n * (size_t)n * sizeof *a);
    for (int64_t column = 0; column < columns && flaw <= INFINITY_IN_B; column++)
        flawed_b[n / 2 + column * n] = flaw == NAN_ROW_OF_B ? (double)NAN : HUGE_VAL;
    if (flaw >= NAN_IN_A)
        a[n / 2 + (int64_t)(n / 2 + (flaw == NAN_IN_A)) * n] = flaw == NAN_IN_A ? (double)NAN : 0;
    c[0].s = new_sides(n, columns, flawed_b);
    struct timed_call calls[2];
    for (int i = 0; i < 2; i++) {
        c[i].function = find_routine(DROP_IN, precision_named('d'), names[model.solver]);
        calls[i] = call_on_sides(solve_with_factors, &c[i].s, DROP_IN);
    }
    race_calls(calls, 2, 2);
    if (isfinite(c[0].s.x[0]) || !isfinite(c[1].s.x[0]))
        stop("%s hides a flaw, or makes one", names[model.solver]);
    free_sides(&c[0].s);
    free_sides(&c[1].s);
    free(a);
    free(b);
    free(flawed_b);
    return ratio_of(&calls[0].timing, &calls[1].timing);
}

void bench_missing_values(void)
{
    static const int shapes[][2] = {{200, 200}, {1000, 1000}, {2000, 64}, {1000, 1}};
    puts("\nTime over that of benign input, double, two threads: a row of NaN in B, a row of "
         "infinity, a NaN in A, and a zero pivot.\n\n"
         "| Order x columns | dtrtrs | dgetrs | dpotrs |\n|---|---|---|---|");
    for (int i = 0; i < COUNT(shapes); i++) {
        const int n = shapes[i][0], columns = shapes[i][1];
        struct lapack_factors f[] = {model_factors(n, false, GAUSSIAN),
                                     model_factors(n, true, GAUSSIAN)};
        printf("| %d x %d |", n, columns);
        for (enum solver solver = TRTRS; solver <= POTRS; solver++) {
            const struct solve model = {
                .solver = solver, f[solver != GETRS].m.a, f[0].pivots, 0, 1, "N"};
            /* ?trtrs refuses a zero pivot. */
            for (enum flaw flaw = NAN_ROW_OF_B; flaw < (solver == TRTRS ? ZERO_PIVOT : FLAWS);
                 flaw++)
                print_ratio(time_over_benign(model, n, columns, flaw));
            printf(" |");
        }
        puts("");
        free_factors(&f[0]);
        free_factors(&f[1]);
    }
}
