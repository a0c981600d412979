/* Hosts that run out of memory. */
#include "config.h"

#define BLATRS_LAPACK_EVERY_ROUTINE
#include "blatrs_lapack.h"

#include "../support/address_space.h"
#include "../support/batch.h"
#include "../support/eigenvectors.h"
#include "../support/equation.h"
#include "../support/latrs.h"
#include "../support/oracle.h"
#include "../support/schur.h"
#include "../support/tap.h"
#include "../support/trial.h"
#include "../support/workload.h"

#include <errno.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* The library allocates through posix_memalign alone. The call numbered `first_refused` fails,
 * and so do all later ones. */
static atomic_long calls, first_refused = -1;
static size_t largest_granted = SIZE_MAX;

BLATRS_EXPORT int posix_memalign(void **memory, size_t alignment, size_t size)
{
    if ((calls++ >= first_refused && first_refused >= 0) || size > largest_granted)
        return ENOMEM;
    *memory = memalign(alignment, size);
    return *memory ? 0 : ENOMEM;
}

static void refuse_from(long call)
{
    calls = 0;
    first_refused = call;
}

static bool is_untouched(const struct system *s, const struct answer *answer)
{
    struct answer fresh = new_answer(s);
    fresh.result = BLATRS_NO_MEMORY;
    const bool untouched = same_bits(s, answer, &fresh);
    free_answer(&fresh);
    return untouched || tap_fail("the result is %d, or something was written", answer->result);
}

static bool solves_refuse(int threads)
{
    const struct workload *w = the_workload();
    int refusals = 0;
    for (const struct system *s = w->systems; s < w->systems + COUNT(w->systems); s++) {
        for (long call = 0, refused = true; refused; call++) {
            refuse_from(call);
            struct answer answer = solve(s, threads);
            refused = calls > call;
            /* One thread may need nothing but its stack. */
            refusals += answer.result == BLATRS_NO_MEMORY;
            if (!(refused && answer.result == BLATRS_NO_MEMORY ? is_untouched(s, &answer)
                                                               : keeps_promises(s, &answer)))
                return false;
            free_answer(&answer);
        }
    }
    return refusals >= PRECISIONS || tap_fail("only %d allocations were seen", refusals);
}

/* A batch is refused before anything is written, or else it is finished. */
static bool batches_refuse(int threads)
{
    const struct trial t = {the_workload()->systems[PRECISIONS + 1]};
    bool passed = true, was_refused = false;
    for (long call = 0, refused = true; refused && passed; call++) {
        const struct batch b = new_batch(&t, 4, 0, false);
        refuse_from(call);
        const int result = solve_batch(&b, threads);
        refused = calls > call;
        was_refused |= result == BLATRS_NO_MEMORY;
        for (int64_t k = 0; k < b.count; k++) {
            struct answer answer = answer_in_batch(&b, k);
            passed &= result == BLATRS_NO_MEMORY
                          ? answer.result == -1 &&
                                memcmp(answer.x, t.s.b, (size_t)(t.s.b_count * t.s.p->size)) == 0
                          : keeps_promises(&t.s, &answer);
            free_answer(&answer);
        }
        free_batch(&b);
    }
    return passed && was_refused;
}

static bool estimators_refuse(int threads)
{
    const struct workload *w = the_workload();
    for (const struct factors *f = w->factors; f < w->factors + COUNT(w->factors); f++) {
        for (long call = 0, refused = true; refused; call++) {
            double rcond = 77;
            refuse_from(call);
            const int result = estimate_rcond(f, &rcond, &(blatrs_options){.threads = threads});
            refused = calls > call;
            if (result == BLATRS_NO_MEMORY ? !refused || rcond != 77
                                           : result != BLATRS_OK || call == 0)
                return tap_fail("the result is %d when allocation %ld fails", result, call);
        }
    }
    return true;
}

/* Four callers at once, since they share what the drop-in keeps in reserve. */
static bool drop_in_solves(int routine)
{
    const struct workload *w = the_workload();
    struct answer answers[COUNT(w->systems)];
    refuse_from(0);
#pragma omp parallel for num_threads(4) schedule(static, 1)
    for (int i = 0; i < COUNT(answers); i++) {
        double *cnorm = allocate(w->systems[i].order, sizeof *cnorm);
        answers[i] = solve_by_latrs(&w->systems[i], (enum routine)routine, cnorm);
        free(cnorm);
    }
    bool passed = calls > 0;
    refuse_from(-1);
    for (int i = 0; i < COUNT(answers); i++)
        passed &= latrs_keeps_promises(&w->systems[i], &answers[i]);
    return passed;
}

/* There is room for the panels of a few threads. */
static bool uses_fewer_threads(int threads)
{
    struct system s = new_system(precision_named('d'), variant_number(0), 250, 1680, 0);
    set_triangle(&s, 1, 0.5);
    set_all_b(&s, 1);
    largest_granted = 1 << 19;
    struct answer answer = solve(&s, threads);
    return answer.result == BLATRS_OK && keeps_promises(&s, &answer);
}

/* The first strips are solved on the stack and written, before a later one needs a workspace. */
static bool finishes_what_it_began(int precision)
{
    const struct precision *p = &precisions[precision];
    bool passed = true;
    for (int64_t order = 70; order <= 140 && passed; order += 10) {
        struct system s = new_system(p, variant_number(0), order, 512 / p->size, 0);
        set_triangle(&s, 1, 0x1p-8L);
        set_all_b(&s, 1);
        set_b(&s, 0, s.columns - 1, p->largest);
        refuse_from(0);
        const struct answer answer = solve(&s, 1);
        passed = answer.result == BLATRS_NO_MEMORY ? is_untouched(&s, &answer)
                                                   : keeps_promises(&s, &answer);
    }
    return passed;
}

/* The same, with the longest columns that are solved a pivot at a time. */
static bool finishes_indefinite_columns(int precision)
{
    enum { ORDER = 700 };
    const struct precision *p = &precisions[precision];
    struct system s = new_system(p, variant_for(INDEFINITE, 0, &(bool){0}), ORDER, 2, 0);
    struct product f = {.indefinite = allocate(ORDER, sizeof(int32_t))};
    set_triangle(&s, 1, 0x1p-12L);
    set_all_b(&s, 1);
    set_b(&s, 0, 1, p->largest);
    for (int64_t k = 0; k < ORDER; k++)
        set_indefinite_pivot(&s, &f, k, (struct indefinite_pivot){1, k});
    refuse_from(0);
    const struct answer answer = solve_product(&s, &f, 1);
    return answer.result == BLATRS_NO_MEMORY ? is_untouched(&s, &answer)
                                             : product_keeps_promises(&s, &f, &answer);
}

/* An infinity in B, a zero pivot of U or an infinite one of L, as each allocation fails in turn. */
static bool missing_values_spread(int flaw)
{
    uint64_t random = 1;
    struct trial t = new_trial(
        new_system(precision_named('d'), first_variant(flaw == 2 ? 6 : 0, &(bool){0}), 300, 40, 0),
        FACTORS, flaw == 2, 0, &random);
    if (flaw == 0)
        set_b(&t.s, 100, 5, INFINITY);
    else
        set_coefficient(flaw == 1 ? &t.product.second : &t.s, 100, 100, flaw == 1 ? 0 : INFINITY);
    for (long call = 0, refused = true; refused; call++) {
        refuse_from(call);
        struct answer answer = solve_by_lapack(drop_in, &t);
        refused = calls > call;
        if (answer.result != 0 || !has_ieee_values(&t.s, &t.product, &answer))
            return tap_fail("when allocation %ld fails", call);
        free_answer(&answer);
    }
    return true;
}

static bool sylvester_equations(int precision)
{
    const struct precision *p = &precisions[precision];
    const int64_t n = 130;
    uint64_t random = 1;
    struct equation e = {p,
                         new_schur(p, n, 0, RANDOM_FORM, &random),
                         new_schur(p, n, 0, RANDOM_FORM, &random),
                         BLATRS_NO_TRANS,
                         BLATRS_NO_TRANS,
                         1,
                         false,
                         allocate(n * n, p->size)};
    for (int64_t k = 0; k < n * n; k++)
        put(p, e.c, k, 1);
    refuse_from(0);
    const struct solution native = solve_equation(&e, 2),
                          dropped_in = solve_equation_by(drop_in, "trsyl", &e);
    return native.result == BLATRS_NO_MEMORY &&
           memcmp(native.x, e.c, (size_t)(n * n * p->size)) == 0 &&
           has_small_sylvester_residual(&e, &dropped_in);
}

static bool drop_in_estimates(int precision)
{
    const struct precision *p = &precisions[precision];
    uint64_t random = 1;
    struct factors f = new_factors(p, LU, 0, 300, 0);
    set_random_factors(&f, 0, &random);
    put_real(p, f.anorm, 0, 1);
    const int32_t n = (int32_t)f.order;
    int32_t info;
    double rcond[1];
    void *work = allocate(2 * f.order, p->size), *anorm = f.anorm, *out = rcond;
    refuse_from(0);
    IN_PRECISION(p, , gecon_, "1", &n, f.a, &n, anorm, out, work, NULL, &info);
    const long double excess = get_real(p, rcond, 0) * norm_of_inverse(&f);
    return info == 0 && excess > 0.999 && excess < 3;
}

static bool drop_in_finds_eigenvectors(int precision)
{
    void (*const routines[])(void) = {(void (*)(void))strevc3_, (void (*)(void))dtrevc3_,
                                      (void (*)(void))ctrevc3_, (void (*)(void))ztrevc3_};
    uint64_t random = 1;
    const int64_t n = 40;
    const struct schur t = new_schur(&precisions[precision], n, 0, RANDOM_FORM, &random);
    char *vl = allocate(2 * n * n, t.p->size), *vr = vl + n * n * t.p->size;
    struct trevc_call c = {
        routines[precision],        true, false, 'B', 'B', NULL, vl, vr, n, n, n, 0,
        allocate(4 * n, t.p->size), 3 * n};
    for (int64_t i = 0; i < 2 * n; i++)
        put(t.p, vl, i * n + i % n, 1);
    refuse_from(0);
    bool passed = true;
    for (const char *howmny = "BA"; *howmny; howmny++) {
        c.howmny = *howmny;
        passed &= call_trevc(&t, &c) == 0 && calls > 0;
        for (int64_t k = 0; k < n; k += order_of_pivot(&t, k))
            passed &= eigenvector_residual(&t, true, k, vl + k * n * t.p->size, n) < 16 &&
                      eigenvector_residual(&t, false, k, vr + k * n * t.p->size, n) < 16;
    }
    return passed;
}

/* The imaginary part of its eigenvalue is subnormal. */
static bool drop_in_finds_extreme_pair(int precision)
{
    const struct precision *p = &precisions[precision];
    const struct schur t = {p, 4, 4, allocate(16, p->size)};
    put(p, t.t, 0, 1);
    put(p, t.t, 9, p->smallest);
    put(p, t.t, 11, p->is_complex ? 0 : -p->smallest);
    put(p, t.t, 14, 2 * p->smallest);
    refuse_from(0);
    const char *v = vectors_by(drop_in, "trevc", &t, false, 'A', 0);
    return eigenvector_error(&t, false, 2, v + 8 * p->size) <= 1;
}

/* BLIS and OpenMP allocate too, and would end the process. */
static bool survives_limit(int megabytes)
{
    const struct system *s = &the_workload()->systems[1];
    struct answer native = new_answer(s), dropped_in = new_answer(s);
    double work, *cnorm = allocate(s->order, sizeof *cnorm);
    const struct latrs_call call = latrs_call_for(s, LATRS3, &dropped_in, cnorm, &work);
    if (!limit_growth(megabytes))
        return false;
    solve_into(s, 4, &native);
    dropped_in.result = (int)call_latrs(s->p, &call);
    free(cnorm);
    return limit_growth(-1) && latrs_keeps_promises(s, &dropped_in) &&
           (native.result == BLATRS_NO_MEMORY ? is_untouched(s, &native)
                                              : keeps_promises(s, &native));
}

int main(void)
{
    (void)the_workload();
    tap_ok(passes_in_child(solves_refuse, 2), "a solve refuses, and writes nothing");
    tap_ok(passes_in_child(estimators_refuse, 2), "an estimator refuses, and writes nothing");
    tap_ok(passes_in_child(drop_in_solves, LATRS3) && passes_in_child(drop_in_solves, LATRS3_64),
           "the drop-in still solves");
    for (int p = 0; p < PRECISIONS; p++)
        tap_ok(passes_in_child(drop_in_estimates, p) &&
                   passes_in_child(drop_in_finds_eigenvectors, p) &&
                   passes_in_child(drop_in_finds_extreme_pair, p),
               "%c: it still estimates, and finds eigenvectors", precisions[p].letter);
    for (int p = 0; p < PRECISIONS; p++) {
        tap_ok(passes_in_child(sylvester_equations, p),
               "%c: a Sylvester equation is refused, or solved by the drop-in",
               precisions[p].letter);
        tap_ok(passes_in_child(finishes_what_it_began, p) &&
                   passes_in_child(finishes_indefinite_columns, p),
               "%c: a solve writes all or nothing", precisions[p].letter);
    }
    for (int flaw = 0; flaw < 3; flaw++)
        tap_ok(passes_in_child(missing_values_spread, flaw), "missing value %d still spreads",
               flaw);
    tap_ok(passes_in_child(uses_fewer_threads, 32), "a solve takes as many threads as fit");
#ifdef __SANITIZE_ADDRESS__
    (void)survives_limit;
    tap_skip("a limit on the address space", "the sanitizer needs all of it");
#else
    bool survived = true;
    for (int megabytes = 0; megabytes < 700 && survived; megabytes += 1 + megabytes / 3)
        survived = passes_in_child(survives_limit, megabytes) || tap_fail("at %d MB", megabytes);
    tap_ok(survived, "a limit on the address space");
#endif
    tap_ok(passes_in_child(batches_refuse, 1) && passes_in_child(batches_refuse, 2),
           "a batch is refused whole, or finished");
    return tap_done();
}
