/* Which tier finishes the columns of a problem, as BLATRS_VERBOSE counts them. A fast path that
 * always declined would pass every other test. Each problem is solved in a process of its own. */
#include "config.h"

#include "../support/batch.h"
#include "../support/schur.h"
#include "../support/tap.h"
#include "../support/tiers.h"

#include <stdlib.h>
#include <string.h>

enum input {
    ORDINARY,

    UNIT_VECTORS, /* the solutions have leading zeros */
    DECAYING,     /* they fall out of the range, and stay there */
    GROWING,      /* they need a scale */
    OVERFLOWING,  /* the same, slowly, and with no zero parts */
    ONE_HUGE,     /* only the last does */
    VALLEY        /* they fall out of the range of double precision, and come back */
};

enum call { SOLVE, SOLVE_BATCH, SOLVE_WITH_ONE_MATRIX, FIND_EIGENVECTORS, SOLVE_WITHOUT_SCALE };

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order in which a case reads */
struct route {
    const char *name;
    enum routine_kind routine;
    int64_t order, columns;
    enum input input;
    const char *expected; /* the lines of the report, without their words */
    enum call call;
};

enum { BAND_WIDTH = 3, SYSTEMS_IN_BATCH = 100 };

static number subdiagonal(const struct system *s, enum input input, int64_t i)
{
    /* Over half of the rows, this takes a solution through the range twice. */
    const int64_t slope = (s->p->is_single && input != VALLEY ? 1200 : 9000) / s->order + 1;
    return input == OVERFLOWING ? make_number(s->p->is_single ? -1.25L : -3, 0.01L)
           : input == GROWING   ? -scaled(1, slope)
           : input == VALLEY && i >= s->order / 2 ? -scaled(1, slope)
           : input == VALLEY || input == DECAYING ? -scaled(1, -slope)
                                                  : make_number(0.25L, 0.125L);
}

static void fill(const struct system *s, enum input input)
{
    const bool is_bidiagonal =
        input == DECAYING || input == GROWING || input == OVERFLOWING || input == VALLEY;
    set_triangle(s, 1, is_bidiagonal ? 0 : make_number(1, 1) / (4 * s->order));
    set_all_b(s, is_bidiagonal || input == UNIT_VECTORS ? 0 : make_number(1, 3));
    for (int64_t i = 1; i < s->order; i++)
        set_coefficient(s, i, i - 1, subdiagonal(s, input, i));

    for (int64_t c = 0; c < s->columns; c++)
        set_b(s, input == UNIT_VECTORS ? s->order / 2 + c % 2 : 0, c, make_number(1, 2));
    if (input == ONE_HUGE)
        set_b(s, 0, s->columns - 1, scaled(4, s->p->omega));
}

static struct trial trial_of(const struct precision *p, const struct route *r)
{
    bool cholesky = false;
    struct trial t = {new_system(p, variant_for(r->routine, 0, &cholesky), r->order, r->columns, 0),
                      .has_factors = r->routine >= FACTORS};
    if (r->routine == FACTORS || r->routine == BAND_FACTORS) {
        t.product = new_product(&t.s, cholesky);
        set_triangle(&t.product.second, 1, make_number(1, 1) / (4 * r->order));
    }
    fill(&t.s, r->input);
    if (r->routine == BAND)
        make_banded(&t.s, BAND_WIDTH, 0);
    if (r->routine == BAND_FACTORS)
        make_band_factors(&t.s, &t.product, BAND_WIDTH, BAND_WIDTH);
    if (r->routine == SHIFTED)
        t.s.shift = allocate(r->columns, p->size);
    if (r->routine == INDEFINITE)
        make_indefinite(&t.s, &t.product, &(uint64_t){1});
    return t;
}

static void find_eigenvectors(const struct precision *p, int64_t order)
{
    const struct schur t = new_schur(p, order, 0, RANDOM_FORM, &(uint64_t){1});
    struct trevc_call c = {drop_in(p, "trevc"), .side = 'R', .howmny = 'A',     .ldvl = 1,
                           .ldvr = order,       .mm = order, .lwork = 3 * order};
    c.vr = allocate(order * order, p->size);
    c.work = allocate(4 * order, p->size);
    (void)call_trevc(&t, &c);
    free(c.vr);
    free(c.work);
    free(t.t);
}

struct call_of_route {
    const struct precision *p;
    const struct route *r;
};

static void make_call(const void *call)
{
    const struct precision *p = ((const struct call_of_route *)call)->p;
    const struct route *r = ((const struct call_of_route *)call)->r;
    if (r->call == FIND_EIGENVECTORS) {
        find_eigenvectors(p, r->order);
        return;
    }
    struct trial t = trial_of(p, r);
    if (r->call == SOLVE_BATCH || r->call == SOLVE_WITH_ONE_MATRIX) {
        const struct batch batch = new_batch(&t, SYSTEMS_IN_BATCH, 0, r->call != SOLVE_BATCH);
        (void)solve_batch(&batch, 0);
        free_batch(&batch);
    } else {
        struct answer answer = r->call == SOLVE_WITHOUT_SCALE ? solve_by_lapack(drop_in, &t)
                               : t.has_factors                ? solve_product(&t.s, &t.product, 0)
                                                              : solve(&t.s, 0);
        free_answer(&answer);
    }
    free_trial(&t);
}

static bool takes_route(const struct precision *p, const struct route *r)
{
    char report[LONGEST_REPORT];
    bool is_expected = report_tiers(report, make_call, &(struct call_of_route){p, r}) &&
                       strlen(report) == strlen(r->expected) + strlen("; ");
    for (const char *line = report, *end; (end = strstr(line, "; ")); line = end + strlen("; "))
        is_expected &= memmem(r->expected, strlen(r->expected), line, (size_t)(end - line)) != NULL;
    return is_expected ||
           tap_fail("%c: got \"%s\", and expected \"%s\"", p->letter, report, r->expected);
}

int main(void)
{
    static const struct route routes[] = {
        {"tiny", TRIANGLE, 4, 2, ORDINARY, "(tiny) 2"},
        {"tiny LU", FACTORS, 3, 1, ORDINARY, "(tiny) 1"},
        {"tiny, with zeros", TRIANGLE, 4, 2, UNIT_VECTORS, "(strips) 2"},
        {"lone", TRIANGLE, 300, 1, ORDINARY, "(lone column) 1"},
        {"lone, with zeros", TRIANGLE, 40, 1, UNIT_VECTORS, "(lone column) 1"},
        {"lone, short and huge", TRIANGLE, 20, 1, ONE_HUGE, "wide tier 1"},
        {"lone and growing", TRIANGLE, 300, 1, GROWING, "sweep 1"},
        {"small", TRIANGLE, 16, 9, ORDINARY, "(strips) 9"},
        {"small, with zeros", TRIANGLE, 16, 9, UNIT_VECTORS, "(strips) 9"},
        {"small and decaying", TRIANGLE, 30, 9, DECAYING, "(strips) 9"},
        {"medium", TRIANGLE, 300, 70, ORDINARY, "(strips) 70"},
        {"medium LU", FACTORS, 200, 30, ORDINARY, "(strips) 30"},
        {"medium, and one is huge", TRIANGLE, 100, 70, ONE_HUGE, "(strips) 69; sweep 1"},
        {"large", TRIANGLE, 800, 140, ORDINARY, "sweep 140"},
        {"growing", TRIANGLE, 800, 9, GROWING, "sweep 9"},
        {"decaying", TRIANGLE, 800, 9, DECAYING, "sweep 9"},
        {"overflowing", TRIANGLE, 800, 9, OVERFLOWING, "sweep 9", SOLVE_WITHOUT_SCALE},
        {"a valley", TRIANGLE, 300, 9, VALLEY, "wide tier 9"},
        {"shifted", SHIFTED, 50, 9, ORDINARY, "sweep 9"},
        {"a band", BAND, 500, 9, ORDINARY, "(band) 9"},
        {"a band LU", BAND_FACTORS, 500, 1, ORDINARY, "(band) 1"},
        {"a decaying band", BAND, 500, 9, DECAYING, "(band) 9"},
        {"a decaying band LU", BAND_FACTORS, 500, 1, DECAYING, "(band) 1"},
        {"a valley in a band", BAND, 500, 9, VALLEY, "wide tier 9"},
        {"indefinite, few", INDEFINITE, 50, 3, ORDINARY, "(by pivots) 3"},
        {"indefinite, many", INDEFINITE, 50, 30, ORDINARY, "(strips) 30"},
        {"indefinite and large", INDEFINITE, 300, 30, ORDINARY, "sweep 30"},
        {"a batch", TRIANGLE, 6, 2, ORDINARY, "(side by side) 200", SOLVE_BATCH},
        {"a batch with zeros", TRIANGLE, 6, 2, UNIT_VECTORS, "(side by side) 200", SOLVE_BATCH},
        {"a decaying batch", TRIANGLE, 20, 2, DECAYING, "(side by side) 200", SOLVE_BATCH},
        {"a batch of lone columns", TRIANGLE, 40, 1, ORDINARY, "(lone column) 100", SOLVE_BATCH},
        {"a batch with one matrix", TRIANGLE, 40, 1, ORDINARY, "(strips) 100",
         SOLVE_WITH_ONE_MATRIX},
        {"thin, and one is huge", TRIANGLE, 3, 40000, ONE_HUGE, "(strips) 39999; sweep 1"},
        {"a small form", TRIANGLE, 20, 0, ORDINARY, "(small form) 20", FIND_EIGENVECTORS},
        {"a larger form", TRIANGLE, 100, 0, ORDINARY, "sweep 100", FIND_EIGENVECTORS}};
    for (const struct route *r = routes; r < routes + COUNT(routes); r++) {
        bool passed = true;
        EACH_PRECISION (p)
            passed &= takes_route(p, r);
        tap_ok(passed, "%s: %s", r->name, r->expected);
    }
    return tap_done();
}
