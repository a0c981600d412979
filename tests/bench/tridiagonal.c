/* The drop-in's tridiagonal routines beside those of the peers, on one thread. */
#include "../support/lapack.h"
#include "sections.h"
#include "sides.h"

#include <stdio.h>

enum tridiagonal_routine { PTTRS, GTTRS, GTCON };
static const char *const names[] = {"pttrs", "gttrs", "gtcon"};

/* Of an implicit heat step. */
struct factors {
    double *dl, *d, *du, *du2;
    int32_t *pivots;
};

struct tridiagonal_call {
    struct sides s; /* its columns are those of all the repeats */
    int repeats;    /* as one short solve is too quick for the clock */
    enum tridiagonal_routine which;
    struct factors f;
    routine function;
    double rcond;
};

static struct factors new_factors(int order)
{
    const struct factors f = {allocate(order, sizeof(double)), allocate(order, sizeof(double)),
                              allocate(order, sizeof(double)), allocate(order, sizeof(double)),
                              allocate(order, sizeof(int32_t))};
    for (int i = 0; i < order; i++) {
        f.d[i] = 11 + (i > 0 ? 5 * f.dl[i - 1] : 0);
        f.du[i] = -5;
        f.dl[i] = -5 / f.d[i];
        f.pivots[i] = i + 1;
    }
    return f;
}

typedef void pttrs_routine(integer, integer, const double *, const double *, double *, integer,
                           int *);
typedef void gttrs_routine(flag, integer, integer, const double *, const double *, const double *,
                           const double *, const int32_t *, double *, integer, int *, size_t);

static void run_tridiagonal(void *context)
{
    struct tridiagonal_call *c = context;
    const struct factors f = c->f;
    const int n = c->s.order, columns = c->s.columns / c->repeats;
    int info = 0;
    for (double *x = c->s.x; x < c->s.x + (int64_t)n * c->s.columns; x += (int64_t)n * columns) {
        if (c->which == PTTRS)
            ((pttrs_routine *)c->function)(&n, &columns, f.d, f.dl, x, &n, &info);
        else if (c->which == GTTRS)
            ((gttrs_routine *)c->function)("N", &n, &columns, f.dl, f.d, f.du, f.du2, f.pivots, x,
                                           &n, &info, 1);
        else
            CALL_LAPACK(c->function, "1", &n, f.dl, f.d, f.du, f.du2, f.pivots, &(double){21},
                        &c->rcond, x, x + 2 * (int64_t)n, &info);
    }
    if (info != 0)
        stop("d%s returned %d", names[c->which], info);
}

static void print_row(enum tridiagonal_routine which, int order, int columns, bool is_localised)
{
    const int repeats = order < 100 ? 200 : 1, all = which == GTCON ? 3 : columns * repeats;
    double *b = random_values((int64_t)order * all, !is_localised);
    for (int64_t c = 0; c < all && is_localised; c++)
        b[c * order + order * (c + 1) / (all + 1)] = 1;
    const struct factors f = new_factors(order);
    printf("| `d%s` | %d x %d | %s |", names[which], order, columns,
           which == GTCON ? "none"
           : is_localised ? "point sources"
                          : "random");
    for (enum library peer = OPENBLAS; peer <= LAST_BLAS;
         peer = peer == OPENBLAS ? OTHER_BLAS : peer + 1) {
        if (!is_loaded(peer))
            continue;
        struct tridiagonal_call c[2];
        struct timed_call calls[2];
        for (int i = 0; i < 2; i++) {
            const enum library library = i ? peer : DROP_IN;
            c[i] = (struct tridiagonal_call){
                new_sides(order, all, b), repeats, which, f,
                find_routine(library, precision_named('d'), names[which])};
            calls[i] = call_on_sides(run_tridiagonal, &c[i].s, library);
            calls[i].outputs[1] = (struct output){&c[i].rcond, sizeof(double)};
        }
        race_calls(calls, 2, 1);
        if (which != GTCON)
            compare_sides(&c[0].s, &c[1].s);
        else if (!(fabs(c[0].rcond / c[1].rcond - 1) < 0.01))
            stop("dgtcon gives %g, and the peer's %g", c[0].rcond, c[1].rcond);
        print_ratio(ratio_of(&calls[0].timing, &calls[1].timing));
        printf(" |");
        free_sides(&c[0].s);
        free_sides(&c[1].s);
    }
    puts("");
    void *all_memory[] = {f.dl, f.d, f.du, f.du2, f.pivots, b};
    for (int i = 0; i < COUNT(all_memory); i++)
        free(all_memory[i]);
}

void bench_tridiagonal(void)
{
    printf("\nTime over that of each peer, on one thread.\n\n| Routine | Order x columns | B |");
    int peers = 0;
    for (enum library peer = OPENBLAS; peer <= LAST_BLAS;
         peer = peer == OPENBLAS ? OTHER_BLAS : peer + 1)
        peers += is_loaded(peer) && printf(" %s |", name_of(peer)) > 0;
    printf("\n|---|---|---|%.*s\n", 4 * peers, "---|---|---|");
    for (enum tridiagonal_routine which = PTTRS; which <= GTTRS; which++) {
        print_row(which, 10, 1, false);
        print_row(which, 20000, 1, false);
        print_row(which, 20000, 1, true);
        print_row(which, 500, 700, false);
        print_row(which, 20000, 48, true);
    }
    print_row(GTCON, 20000, 1, false);
}
