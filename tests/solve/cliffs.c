/* Ordinary input must not reach the wide tier, which is many times slower than the others. */
#include "../support/batch.h"
#include "../support/eigenvectors.h"
#include "../support/equation.h"
#include "../support/estimate.h"
#include "../support/families.h"
#include "../support/random.h"
#include "../support/resolvent.h"
#include "../support/tap.h"
#include "../support/tiers.h"
#include "../support/tridiagonal.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum call {
    NATIVE,
    WITHOUT_SCALE,
    ESTIMATE,
    BATCH,
    EIGENVECTORS,
    SYLVESTER,
    TRIDIAGONAL,
    SCHUR,
    CALLS
};

static const char *const call_names[CALLS] = {"solves",
                                              "solves without a scale",
                                              "estimates",
                                              "batches",
                                              "eigenvectors",
                                              "Sylvester equations",
                                              "tridiagonal solves and estimates",
                                              "frequency responses"};

struct job {
    const struct precision *p;
    enum call call;
    enum routine_kind routine;
    struct draw draw;
};

static void solve_sylvester(const struct job *j, const struct system *data)
{
    struct draw other = j->draw;
    other.order = other.columns;
    struct equation e = {j->p,
                         family_form(j->p, &j->draw),
                         family_form(j->p, &other),
                         BLATRS_NO_TRANS,
                         j->draw.seed % 2 ? BLATRS_NO_TRANS : BLATRS_CONJ_TRANS,
                         1,
                         .c = data->b};
    free(solve_equation(&e, 0).x);
    free(e.a.t);
    free(e.b.t);
}

/* Pairs of rows become the blocks of damped oscillators. */
static void solve_frequencies(const struct job *j)
{
    const struct precision *p = precision_named(j->p->is_single ? 's' : 'd');
    struct resolvent r =
        new_resolvent(family_form(p, &j->draw), j->p->is_complex ? BLATRS_TRANS : BLATRS_NO_TRANS,
                      j->draw.columns);
    struct trial data = family_trial(r.s.p, SHIFTED, true, &j->draw);
    for (int64_t k = 0, at = 0; k + 1 < r.s.order; k += 3, at += 3 * (r.form.ldt + 1)) {
        const number d = get(p, r.form.t, at);
        put(p, r.form.t, at + 1, -d / 2);
        put(p, r.form.t, at + r.form.ldt, d);
        put(p, r.form.t, at + r.form.ldt + 1, d);
    }
    for (int64_t c = 0; c < r.s.columns; c++) {
        put(r.s.p, r.s.shift, c, get(r.s.p, data.s.shift, c));
        for (int64_t i = 0; i < r.s.order; i++)
            set_b(&r.s, i, c, get(r.s.p, data.s.b, b_index(&data.s, i, c)));
    }
    struct answer answer = solve_resolvent(&r, j->draw.seed % 2, 0);
    free_answer(&answer);
    free_resolvent(&r);
    free_trial(&data);
}

static void make_call(const void *job)
{
    struct job own = *(const struct job *)job;
    const struct job *j = &own;
    struct trial t = family_trial(j->p, j->routine, j->call != NATIVE, &j->draw);
    if (j->call == TRIDIAGONAL) {
        own.call = (enum call)(j->draw.seed / 8 % BATCH);
        (void)make_tridiagonal(&t, own.call != ESTIMATE, j->draw.seed);
    }
    if (j->call == NATIVE || j->call == WITHOUT_SCALE) {
        struct answer answer = j->call == WITHOUT_SCALE ? solve_by_lapack(drop_in, &t)
                               : t.has_factors          ? solve_product(&t.s, &t.product, 0)
                                                        : solve(&t.s, 0);
        free_answer(&answer);
    } else if (j->call == ESTIMATE) {
        struct condition c = {.norm = powl(10, j->draw.decades)};
        put_real(j->p, c.anorm, 0, c.norm);
        (void)estimate_trial(j->draw.seed % 2 ? drop_in : NULL, &t, &c, 1);
    } else if (j->call == BATCH) {
        const struct batch batch = new_batch(&t, 9, 0, j->draw.seed % 2);
        (void)solve_batch(&batch, 0);
        free_batch(&batch);
    } else if (j->call == EIGENVECTORS) {
        const struct schur form = family_form(j->p, &j->draw);
        free(vectors_by(drop_in, "trevc3", &form, j->draw.seed % 2, 'A', 0));
        free(form.t);
    } else if (j->call == SCHUR) {
        solve_frequencies(j);
    } else {
        solve_sylvester(j, &t.s);
    }
    free_trial(&t);
}

static bool has_routine(enum call call, enum routine_kind routine)
{
    if (call == TRIDIAGONAL)
        return routine == BAND_FACTORS;
    return call == NATIVE || routine == TRIANGLE ||
           (call == BATCH ? routine == FACTORS : call < BATCH && routine != SHIFTED);
}

/* A short lone column is left out, since the wide tier is its quickest recovery. */
static void draw_shape(struct job *j, uint64_t *random)
{
    static const int64_t shapes[][2] = {{8, 8},   {20, 4},   {50, 1},  {60, 20}, {150, 1},
                                        {150, 3}, {140, 40}, {300, 1}, {300, 9}, {280, 70}};
    const int64_t *shape =
        shapes[random_between(random, j->call == ESTIMATE || j->call == TRIDIAGONAL ? 2 : 0,
                              j->call == BATCH ? 3 : COUNT(shapes) - 1)];
    j->draw.order = shape[0];
    j->draw.columns = shape[1];
}

static bool avoids_wide_tier(struct job *j, uint64_t *random)
{
    static const int decades[] = {-15, -15, -12, -6, 0, 6, 12, 15};
    char report[LONGEST_REPORT];
    draw_shape(j, random);
    j->draw.decades = decades[random_between(random, 0, COUNT(decades) - 1)];
    j->draw.seed = random_bits(random) % 1000000;
    return (report_tiers(report, make_call, j) && !strstr(report, "wide")) ||
           tap_fail("%c, routine %d, %s, %s data, units 1e%d, %" PRId64 " x %" PRId64
                    ", seed %" PRIu64 ": %s",
                    j->p->letter, j->routine, family_names[j->draw.family],
                    data_names[j->draw.data], j->draw.decades, j->draw.order, j->draw.columns,
                    j->draw.seed, report);
}

int main(void)
{
    const int64_t rounds = (setting("BLATRS_TEST_SYSTEMS", 8) + 3) / 4;
    uint64_t random = (uint64_t)setting("BLATRS_TEST_SEED", 1);
    for (struct job j = {0}; j.call < CALLS; j.call++) {
        bool passed = true;
        for (int64_t i = 0; i < rounds * PRECISIONS * FAMILIES * KINDS_OF_DATA; i++) {
            j.p = &precisions[i % PRECISIONS];
            j.draw.family = i / PRECISIONS % FAMILIES;
            j.draw.data = i / PRECISIONS / FAMILIES % KINDS_OF_DATA;
            for (j.routine = 0; j.routine < ROUTINE_KINDS; j.routine++)
                if (has_routine(j.call, j.routine))
                    passed &= avoids_wide_tier(&j, &random);
        }
        tap_ok(passed, "%s of what users solve stay out of the wide tier", call_names[j.call]);
    }
    return tap_done();
}
