/* Each routine of the drop-in beside reference LAPACK, on scripted problems. Wherever the oracle
 * finds LAPACK right we must be right too, with an INFO and a SCALE that its callers can use. */
#include "config.h"

#include "../support/blas.h"
#include "../support/eigenvectors.h"
#include "../support/estimate.h"
#include "../support/latrs.h"
#include "../support/oracle.h"
#include "../support/reference.h"
#include "../support/reference_lapack.h"
#include "../support/script.h"
#include "../support/tap.h"
#include "../support/tridiagonal.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* How many answers of LAPACK's were right, and so put ours to the test. */
static int64_t compared, poorer;

enum matrices { TRIANGLES, ANY_MATRICES, INDEFINITE_MATRICES, TRIDIAGONAL_MATRICES };

static struct trial trial_of(struct script *s, const struct precision *p, enum matrices matrices,
                             int64_t most_order, int64_t most_columns)
{
    if (matrices == INDEFINITE_MATRICES)
        return scripted_trial(s, p, INDEFINITE, true, most_order, most_columns);
    if (matrices == TRIDIAGONAL_MATRICES) {
        const int options = choose(s, 4);
        struct trial t = scripted_trial(s, p, BAND_FACTORS, true, most_order, most_columns);
        (void)make_tridiagonal(&t, most_columns > 1, (uint64_t)options);
        return t;
    }
    const bool has_factors = matrices == ANY_MATRICES && choose(s, 2);
    const bool banded = choose(s, 2);
    return scripted_trial(s, p,
                          has_factors ? banded ? BAND_FACTORS : FACTORS
                          : banded    ? BAND
                                      : TRIANGLE,
                          true, most_order, most_columns);
}

static bool is_all_finite(const struct system *s, const struct answer *answer, int64_t column)
{
    for (int64_t i = 0; i < s->order; i++)
        if (!is_finite(solution(s, answer, i, column)))
            return false;
    return true;
}

/* Ours is right whether LAPACK's is or not. */
static bool agrees_on_values(struct trial t)
{
    struct answer theirs = solve_by_lapack(reference, &t), ours = solve_by_lapack(drop_in, &t);
    const bool passed =
        (ours.result == theirs.result ||
         tap_fail("INFO is %d, and LAPACK's %d", ours.result, theirs.result)) &&
        (ours.result != 0 || has_ieee_values(&t.s, t.has_factors ? &t.product : NULL, &ours));
    compared += theirs.result == 0 && is_all_finite(&t.s, &theirs, 0);
    free_answer(&theirs);
    free_answer(&ours);
    free_trial(&t);
    return passed;
}

static bool plain_solves_agree(struct script *s, const struct precision *p)
{
    return agrees_on_values(trial_of(s, p, ANY_MATRICES, 140, 5));
}

static bool tridiagonal_solves_agree(struct script *s, const struct precision *p)
{
    return agrees_on_values(trial_of(s, p, TRIDIAGONAL_MATRICES, 140, 5));
}

static bool indefinite_solves_agree(struct script *s, const struct precision *p)
{
    return agrees_on_values(trial_of(s, p, INDEFINITE_MATRICES, 140, 5));
}

/* The same for the BLAS, which reference LAPACK has loaded. */
static bool blas_solves_agree(struct script *s, const struct precision *p)
{
    struct trial t = scripted_blas_trial(s, p, 140, 5);
    struct answer theirs = solve_by_fortran_blas(reference, &t.s), ours = t.by_blas(&t.s);
    const bool passed = has_ieee_values(&t.s, NULL, &ours);
    compared += is_all_finite(&t.s, &theirs, 0);
    free_answer(&theirs);
    free_answer(&ours);
    free_trial(&t);
    return passed;
}

/* Whether a column over its scale is the true solution, to a thousandth of its largest entry,
 * and is under Omega. */
static bool is_scaled_solution(const struct system *s, const struct answer *answer, int64_t column)
{
    struct triangles t = new_triangles(s, NULL);
    number *b = allocate(s->order, sizeof *b);
    struct reference *x = allocate(s->order, sizeof *x);
    for (int64_t i = 0; i < s->order; i++)
        b[i] = get(s->p, s->b, b_index(s, i, column));
    solve_exactly(&t, b, x);
    const long double scale = get_real(s->p, answer->scale, column);
    long double error = 0, peak = 0;
    bool is_untainted = t.finite && !t.singular && is_all_finite(s, answer, column);
    for (int64_t i = 0; i < s->order; i++) {
        const number expected = scaled_number(x[i].x * scale, x[i].exponent);
        is_untainted &= x[i].taint == UNTAINTED;
        peak = fmaxl(peak, size_of(expected));
        error = fmaxl(error, size_of(solution(s, answer, i, column) - expected) +
                                 scaled(scale * substitution_tolerance(s->p, &t) * x[i].bound,
                                        x[i].exponent));
    }
    free(b);
    free(x);
    free_triangles(&t);
    return is_untainted && error < peak / 1000 && peak <= scaled(1, s->p->omega);
}

/* A caller that divides by LAPACK's scale can divide by ours. */
static bool scaled_solves_agree(struct script *s, const struct precision *p)
{
    const bool blocked = choose(s, 2);
    struct trial t = trial_of(s, p, TRIANGLES, 140, 5);
    struct answer theirs = solve_with_scale(reference, &t.s, blocked && !t.s.ab),
                  ours = solve_with_scale(drop_in, &t.s, blocked && !t.s.ab);
    bool passed = latrs_keeps_promises(&t.s, &ours);
    for (int64_t c = 0; c < t.s.columns && passed; c++) {
        if (!is_scaled_solution(&t.s, &theirs, c))
            continue;
        const long double scale = get_real(p, ours.scale, c), given = get_real(p, theirs.scale, c);
        compared++;
        passed = scale >= fminl(1, given) / 2 ||
                 tap_fail("SCALE is %La, and LAPACK's %La", scale, given);
    }
    free_answer(&theirs);
    free_answer(&ours);
    free_trial(&t);
    return passed;
}

/* The search follows the signs of entries, and those of negligible ones are luck. So ours is always
 * a bound, and may rarely be the poorer one. */
static bool agrees_on_condition(struct trial t)
{
    const struct precision *p = t.s.p;
    const struct condition c = true_condition(&t);
    bool passed = true;
    if (c.finite && !c.singular &&
        is_estimate(p, &c, estimate_trial(reference, &t, &c, 1), c.least / 1.5L)) {
        const struct estimate ours = estimate_trial(drop_in, &t, &c, 1);
        compared++;
        poorer += !is_estimate(p, &c, ours, c.least / 3);
        passed = is_estimate(p, &c, ours, c.of_mean) ||
                 tap_fail("INFO is %d and rcond %La, for %La", ours.result,
                          get_real(p, ours.rcond, 0), 1 / (c.norm * c.least));
    }
    free_trial(&t);
    return passed;
}

static bool estimates_agree(struct script *s, const struct precision *p)
{
    return agrees_on_condition(trial_of(s, p, ANY_MATRICES, 40, 1));
}

static bool tridiagonal_estimates_agree(struct script *s, const struct precision *p)
{
    return agrees_on_condition(trial_of(s, p, TRIDIAGONAL_MATRICES, 40, 1));
}

static bool indefinite_estimates_agree(struct script *s, const struct precision *p)
{
    return agrees_on_condition(trial_of(s, p, INDEFINITE_MATRICES, 40, 1));
}

/* A vector that is well determined also has LAPACK's phase. */
static bool eigenvectors_agree(struct script *s, const struct precision *p)
{
    const int options = choose(s, 8);
    const bool left = options % 2;
    const char *name = options & 2 ? "trevc" : "trevc3", howmny = options & 4 ? 'A' : 'B';
    const struct schur t = scripted_form(s, p, 40);
    const int64_t n = t.order, column = n * p->size;
    char *theirs = vectors_by(reference, name, &t, left, howmny, 0),
         *ours = vectors_by(drop_in, name, &t, left, howmny, 0);
    bool passed = true;
    for (int64_t k = 0; k < n && passed; k += order_of_pivot(&t, k)) {
        const long double error = eigenvector_error(&t, left, k, theirs + k * column);
        if (!(error > 0 && error <= 1) || !is_finite(schur_entry(&t, k, k)))
            continue;
        /* The phase is that of the vector's own rows, unless they are lost beside the rest. */
        const bool has_phase = size_of(vector_entry(&t, k, theirs + k * column, n, k)) > 0.01L;
        long double distance = 0;
        for (int64_t i = 0; i < n && has_phase; i++)
            distance = fmaxl(distance, size_of(vector_entry(&t, k, ours + k * column, n, i) -
                                               vector_entry(&t, k, theirs + k * column, n, i)));
        compared++;
        passed = (eigenvector_error(&t, left, k, ours + k * column) <= 1 && distance <= 0.75L) ||
                 tap_fail("vector %" PRId64 " of ?%s is %Lg from LAPACK's", k, name, distance);
    }
    free(theirs);
    free(ours);
    free(t.t);
    return passed;
}

/* Over the scale, and to within `slack` times the error of substitution. */
static bool has_entry(const struct equation *e, const struct solution *s,
                      const struct true_unknown *x, int64_t k, long double slack)
{
    const long double scale = get_real(e->p, s->scale, 0);
    return modulus(get(e->p, s->x, k) / scale - x[k].x) <= slack * x[k].error;
}

static bool sylvester_solves_agree(struct script *s, const struct precision *p)
{
    const int options = choose(s, 64);
    const char *name = options % 2 ? "trsyl" : "trsyl3";
    struct equation e = scripted_equation(s, p, options < 60 ? 9 : 66);
    e.transa = p->is_complex && e.transa == BLATRS_TRANS ? BLATRS_CONJ_TRANS : e.transa;
    e.transb = p->is_complex && e.transb == BLATRS_TRANS ? BLATRS_CONJ_TRANS : e.transb;
    const struct solution theirs = solve_equation_by(reference, name, &e),
                          ours = solve_equation_by(drop_in, name, &e);
    struct true_unknown *x = true_solution(&e, 0);
    const int64_t count = e.a.order * e.b.order;
    bool all_right = true, overflowed = false, passed = true;
    for (int64_t k = 0; k < count; k++) {
        overflowed |=
            is_finite(x[k].x) && (!is_finite(get(p, theirs.x, k)) || size_of(x[k].x) > p->largest);
        all_right &= x[k].error <= modulus(x[k].x) / 1000 + p->smallest * 1e4L &&
                     has_entry(&e, &theirs, x, k, 1);
    }
    /* Beside wrong entries, a right one counts unless it may be the luck of a raised pivot. */
    const bool has_true_entries =
        all_right || (ours.exponent == 0 && !overflowed && !(ours.result && theirs.result));
    for (int64_t k = 0; k < count && passed && has_true_entries; k++) {
        if (x[k].error < modulus(x[k].x) / 1000 && has_entry(&e, &theirs, x, k, 1)) {
            compared++;
            passed = has_entry(&e, &ours, x, k, 4) ||
                     tap_fail("entry %" PRId64 " of ?%s is %La at exponent %" PRId64
                              ", and should be %La",
                              k, name, creall(get(p, ours.x, k)), ours.exponent, creall(x[k].x));
        }
    }
    if (all_right && (ours.result > theirs.result || (theirs.exponent == 0 && ours.exponent != 0)))
        passed = tap_fail("?%s gives INFO %d at exponent %" PRId64 ", and LAPACK's %d at %" PRId64,
                          name, ours.result, ours.exponent, theirs.result, theirs.exponent);
    free(x);
    free(theirs.x);
    free(ours.x);
    free_equation(&e);
    return passed;
}

int main(void)
{
    static const struct {
        const char *name;
        bool (*agree)(struct script *s, const struct precision *p);
    } families[] = {{"solves without a scale", plain_solves_agree},
                    {"solves with a scale", scaled_solves_agree},
                    {"estimators", estimates_agree},
                    {"eigenvectors", eigenvectors_agree},
                    {"Sylvester equations", sylvester_solves_agree},
                    {"?trsm and ?trsv", blas_solves_agree},
                    {"indefinite solves", indefinite_solves_agree},
                    {"indefinite estimators", indefinite_estimates_agree},
                    {"tridiagonal solves", tridiagonal_solves_agree},
                    {"tridiagonal estimators", tridiagonal_estimates_agree}};
    if (!has_reference_lapack())
        return tap_done();
    const int64_t count = 8 * setting("BLATRS_TEST_SYSTEMS", 48) + 16;
    uint64_t random = (uint64_t)setting("BLATRS_TEST_SEED", 0);
    EACH_PRECISION (p) {
        for (int family = 0; family < COUNT(families); family++) {
            int failures = 0;
            compared = poorer = 0;
            for (int64_t i = 0; i < count && failures < 3; i++) {
                uint8_t room[LONGEST_SCRIPT];
                const struct script whole = random_script(room, &random);
                struct script s = whole;
                failures += !(families[family].agree(&s, p) || print_script(whole));
            }
            tap_ok(failures == 0 && compared > 0 && poorer <= compared / 200,
                   "%c: %s, with %" PRId64 " right answers of LAPACK's", p->letter,
                   families[family].name, compared);
        }
    }
    return tap_done();
}
