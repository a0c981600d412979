/* Band solves and estimates: beside LAPACK's, and at ten times the order. */
#include "sections.h"
#include "sides.h"

#include <stdio.h>

enum { ORDER = 100000 };
enum behaviour { STEADY, DECAYING, GROWING };

struct band_call {
    struct sides s;
    int band;
    const double *ab;
    const int *pivots;
    routine function; /* null for the native one */
    bool transposed;
    double rcond;
};

/* An upper band. */
static double *new_band(int order, int band, enum behaviour behaviour)
{
    double *ab = random_values((int64_t)order * (band + 1), 0.5 / band);
    for (int64_t j = 0; j < order; j++) {
        ab[j * (band + 1) + band] = 1;
        if (behaviour == GROWING)
            ab[j * (band + 1) + band - 1] = -2;
    }
    return ab;
}

static void solve_band(void *context)
{
    const struct band_call *c = context;
    const int n = c->s.order, ldab = c->band + 1;
    int info;
    if (c->function)
        ((tbtrs_routine *)c->function)("U", c->transposed ? "T" : "N", "N", &n, &c->band,
                                       &c->s.columns, c->ab, &ldab, c->s.x, &n, &info, 1, 1, 1);
    else
        info = blatrs_dsolve_banded(BLATRS_UPPER, c->transposed ? BLATRS_TRANS : BLATRS_NO_TRANS,
                                    BLATRS_NON_UNIT, n, c->band, c->s.columns, c->ab, ldab, c->s.x,
                                    n, NULL, c->s.exponent, NULL);
    if (info != 0)
        stop("a band solve returned %d", info);
}

typedef void tbsv_routine(flag, flag, flag, integer, integer, const void *, integer, void *,
                          integer, size_t, size_t, size_t);

static void solve_by_tbsv(void *context)
{
    const struct band_call *c = context;
    ((tbsv_routine *)c->function)("U", c->transposed ? "T" : "N", "N", &c->s.order, &c->band, c->ab,
                                  &(int){c->band + 1}, c->s.x, &(int){1}, 1, 1, 1);
}

static void print_solves(int band)
{
    double *ab = new_band(ORDER, band, STEADY), *b = random_values((int64_t)ORDER * 64, 1);
    printf("| %d |", band);
    for (int cell = 0; cell < 4; cell++) {
        const int columns = cell < 2 ? 64 : 1;
        const routine peer = find_routine(columns > 1 ? LAPACK : OPENBLAS, precision_named('d'),
                                          columns > 1 ? "tbtrs" : "tbsv");
        struct band_call c[] = {{new_sides(ORDER, columns, b), band, ab, NULL, NULL, cell % 2},
                                {new_sides(ORDER, columns, b), band, ab, NULL, peer, cell % 2}};
        struct timed_call calls[] = {
            call_on_sides(solve_band, &c[0].s, DROP_IN),
            call_on_sides(columns > 1 ? solve_band : solve_by_tbsv, &c[1].s, LAPACK)};
        race_calls(calls, 2, 2);
        compare_sides(&c[0].s, &c[1].s);
        print_ratio(ratio_of(&calls[0].timing, &calls[1].timing));
        printf("%s", cell % 2 ? " |" : "");
        free_sides(&c[0].s);
        free_sides(&c[1].s);
    }
    puts("");
    free(ab);
    free(b);
}

/* The factors of a diagonally dominant matrix, or of one whose inverse grows along the band. */
static struct band_call new_band_lu(int order, int band, enum behaviour behaviour,
                                    enum library library)
{
    const int ldab = 3 * band + 1;
    double *ab = allocate((int64_t)order * ldab, sizeof *ab);
    int *pivots = allocate(order, sizeof *pivots), info;
    for (int64_t j = 0; j < order; j++)
        for (int i = -band; i <= band; i++)
            ab[j * ldab + (2 * band + i)] = i == 0                 ? 4 * band
                                            : behaviour != GROWING ? -1
                                            : i < 0                ? -8 * band
                                                                   : 0;
    ((gbtrf_routine *)find_routine(LAPACK, precision_named('d'), "gbtrf"))(
        &order, &order, &band, &band, ab, &ldab, pivots, &info);
    if (info != 0)
        stop("a band matrix is singular");
    return (struct band_call){new_sides(order, 4, NULL), band, ab, pivots,
                              find_routine(library, precision_named('d'), "gbcon")};
}

static void estimate_band(void *context)
{
    struct band_call *c = context;
    int info;
    ((gbcon_routine *)c->function)("1", &c->s.order, &c->band, &c->band, c->ab,
                                   &(int){3 * c->band + 1}, c->pivots, &(double){6 * c->band},
                                   &c->rcond, c->s.x, c->s.x + 3 * (int64_t)c->s.order, &info, 1);
    if (info != 0)
        stop("dgbcon returned %d", info);
}

/* Returns the second one's time over the first's, and frees them. */
static struct ratio race_two(struct band_call c[2], void (*prepare)(void *), void (*run)(void *))
{
    struct timed_call calls[] = {{prepare, run, &c[0], DROP_IN, {{&c[0].rcond, sizeof(double)}}},
                                 {prepare, run, &c[1], LAPACK, {{&c[1].rcond, sizeof(double)}}}};
    race_calls(calls, 2, 2);
    for (int i = 0; i < 2; i++) {
        free((void *)c[i].ab);
        free((void *)c[i].pivots);
        free((void *)c[i].s.b);
        free_sides(&c[i].s);
    }
    return ratio_of(&calls[1].timing, &calls[0].timing);
}

static void print_growth_of_time(int columns)
{
    printf(columns ? "| Solve, %d columns |" : "| dgbcon |", columns);
    for (int cell = 0; cell < 4; cell++) {
        const enum behaviour behaviour = cell < 2 ? DECAYING : GROWING;
        const int band = cell % 2 ? 8 : 1;
        struct band_call c[2];
        for (int i = 0, n = ORDER; i < 2; i++, n *= 10) {
            double *b = columns ? random_values((int64_t)n * columns, behaviour == GROWING) : NULL;
            for (int64_t j = 0; j < columns; j++)
                b[j * n + n - 1] = 1;
            c[i] = columns ? (struct band_call){new_sides(n, columns, b), band,
                                                new_band(n, band, behaviour)}
                           : new_band_lu(n, band, behaviour, DROP_IN);
        }
        print_ratio(
            race_two(c, columns ? reset_sides : NULL, columns ? solve_band : estimate_band));
        printf("%s", cell % 2 ? " |" : "");
    }
    puts("");
}

void bench_bands(void)
{
    static const int bands[] = {1, 4, 16, 64, 256};
    puts("\nTime over that of OpenBLAS at order 100,000, double, two threads, plain and "
         "transposed.\n\n"
         "| Bandwidth | 64 columns, beside dtbtrs | 1 column, beside dtbsv |\n|---|---|---|");
    for (int i = 0; i < COUNT(bands); i++)
        print_solves(bands[i]);

    puts("");
    for (int band = 1; band <= 8; band += 7) {
        struct band_call c[] = {new_band_lu(80000, band, STEADY, DROP_IN),
                                new_band_lu(80000, band, STEADY, LAPACK)};
        const double gain = race_two(c, NULL, estimate_band).median;
        if (!(fabs(c[0].rcond / c[1].rcond - 1) < 0.01))
            stop("dgbcon gives %g, and LAPACK's %g", c[0].rcond, c[1].rcond);
        printf("dgbcon_ at order 80,000 and bandwidth %d is %.0f times as fast as OpenBLAS's.\n",
               band, gain);
    }
    puts("\nTime at order 1,000,000 over that at 100,000, for bandwidths 1 and 8.\n\n"
         "| Routine | Decaying | Growing |\n|---|---|---|");
    print_growth_of_time(1);
    print_growth_of_time(16);
    print_growth_of_time(0);
}
