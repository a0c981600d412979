#include "estimate.h"

#include "reference.h"
#include "tap.h"
#include "tridiagonal.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* Bounds on the 1-norm of inv(T) b. */
static void bound_solution(const struct precision *p, const struct triangles *t, const number *b,
                           long double *least, long double *most)
{
    struct reference *x = allocate(t->order, sizeof *x);
    long double low = 0, high = 0;
    solve_exactly(t, b, x);
    for (const struct reference *r = x; r < x + t->order; r++) {
        const long double error = 2 * substitution_tolerance(p, t) * r->bound;
        low += scaled(fmaxl(0, modulus(r->x) - error), r->exponent);
        high += scaled(modulus(r->x) + error, r->exponent);
    }
    *least = fmaxl(*least, low);
    *most = fmaxl(*most, high);
    free(x);
}

struct condition true_condition(const struct trial *trial)
{
    const struct precision *p = trial->s.p;
    struct triangles t = new_triangles(&trial->s, trial->has_factors ? &trial->product : NULL);
    struct condition c = {t.finite, t.singular};
    number *b = allocate(t.order, sizeof *b);
    for (int64_t j = 0; j < t.order; j++) {
        long double sum = 0;
        for (int64_t i = j; i < t.order; i++)
            sum += j < t.factor->first[i] ? 0 : t.factor->modulus[row_start(t.factor, i) + j];
        c.norm = fmaxl(c.norm, sum);
        b[j] = 1;
        bound_solution(p, &t, b, &c.least, &c.most);
        b[j] = 0;
    }
    for (int64_t j = 0; j < t.order; j++)
        b[j] = 1 / (long double)t.order;
    bound_solution(p, &t, b, &c.of_mean, &c.most);
    if (trial->has_factors) {
        put_real(p, c.anorm, 0, fminl(p->largest, fmaxl(p->smallest, 4 / c.least)));
        c.norm = get_real(p, c.anorm, 0);
    }
    free(b);
    free_triangles(&t);
    return c;
}

static int estimate_natively(const struct trial *t, long double anorm, void *rcond,
                             const blatrs_options *options)
{
    const struct system *s = &t->s;
    const struct product *f = &t->product;
    const struct precision *p = s->p;
    const int64_t n = s->order;
    const blatrs_norm norm = s->v.trans == BLATRS_NO_TRANS ? BLATRS_NORM_ONE : BLATRS_NORM_INF;
#define WITH_NORM(name, ...)                                                         \
    (p->letter == 's'   ? blatrs_s##name(__VA_ARGS__, (float)anorm, rcond, options)  \
     : p->letter == 'd' ? blatrs_d##name(__VA_ARGS__, (double)anorm, rcond, options) \
     : p->letter == 'c' ? blatrs_c##name(__VA_ARGS__, (float)anorm, rcond, options)  \
                        : blatrs_z##name(__VA_ARGS__, (double)anorm, rcond, options))
#define INDEFINITE_FACTORS s->v.layout, s->v.uplo, n, s->a, s->lda, f->indefinite
    if (f->hermitian)
        return p->is_single ? blatrs_checon(INDEFINITE_FACTORS, (float)anorm, rcond, options)
                            : blatrs_zhecon(INDEFINITE_FACTORS, (double)anorm, rcond, options);
    if (f->indefinite)
        return WITH_NORM(sycon, INDEFINITE_FACTORS);
    if (!t->has_factors)
        return s->ab ? IN_PRECISION(p, blatrs_, tbcon, norm, s->v.uplo, s->v.diag, n, s->band,
                                    s->ab, s->ldab, rcond, options)
                     : IN_PRECISION(p, blatrs_, trcon, s->v.layout, norm, s->v.uplo, s->v.diag, n,
                                    s->a, s->lda, rcond, options);
    if (f->ab)
        return f->pivots ? WITH_NORM(gbcon, norm, n, f->kl, f->ku, f->ab, f->ldab, f->pivots)
                         : WITH_NORM(pbcon, s->v.uplo, n, f->kl, f->ab, f->ldab);
    return f->pivots ? WITH_NORM(gecon, s->v.layout, norm, n, s->a, s->lda)
                     : WITH_NORM(pocon, s->v.layout, s->v.uplo, n, s->a, s->lda);
}

struct estimate estimate_trial(lapack *library, const struct trial *t, const struct condition *c,
                               int threads)
{
    const struct system *s = &t->s;
    const struct product *f = &t->product;
    struct estimate e = {99};
    if (library)
        omp_set_num_threads(threads);
    if (!library || f->tridiagonal.is_wanted) {
        e.result =
            f->tridiagonal.is_wanted
                ? estimate_tridiagonal(library, t, c, e.rcond, threads)
                : estimate_natively(t, c->norm, e.rcond, &(blatrs_options){.threads = threads});
        return e;
    }
    const struct flags flags = flags_of(s->v);
    const void *norm = s->v.trans == BLATRS_NO_TRANS ? "1" : "I", *n = INTEGER(s->order);
    void *work = allocate((s->p->is_complex ? 2 : 4) * s->order, s->p->size),
         *more = allocate(2 * s->order, s->p->real_size);
#define CALL(name, ...) \
    CALL_LAPACK(library(s->p, name), __VA_ARGS__, e.rcond, work, more, &e.result)
    if (f->indefinite) /* the complex ones have no second workspace */
        CALL_LAPACK(library(s->p, indefinite_name(f, "con")), &flags.uplo, n, s->a, INTEGER(s->lda),
                    f->indefinite, c->anorm, e.rcond, work, s->p->is_complex ? &e.result : more,
                    s->p->is_complex ? NULL : &e.result);
    else if (!t->has_factors && s->ab)
        CALL("tbcon", norm, &flags.uplo, &flags.diag, n, INTEGER(s->band), s->ab, INTEGER(s->ldab));
    else if (!t->has_factors)
        CALL("trcon", norm, &flags.uplo, &flags.diag, n, s->a, INTEGER(s->lda));
    else if (f->ab && f->pivots)
        CALL("gbcon", norm, n, INTEGER(f->kl), INTEGER(f->ku), f->ab, INTEGER(f->ldab), f->pivots,
             c->anorm);
    else if (f->ab)
        CALL("pbcon", &flags.uplo, n, INTEGER(f->kl), f->ab, INTEGER(f->ldab), c->anorm);
    else if (f->pivots)
        CALL("gecon", norm, n, s->a, INTEGER(s->lda), c->anorm);
    else
        CALL("pocon", &flags.uplo, n, s->a, INTEGER(s->lda), c->anorm);
    free(work);
    free(more);
    return e;
}

bool is_estimate(const struct precision *p, const struct condition *c, struct estimate e,
                 long double least)
{
    const long double rcond = get_real(p, e.rcond, 0);
    return e.result == 0 && rcond >= fminl(p->largest, 1 / (c->norm * c->most) - p->smallest) &&
           rcond <= 1 / (c->norm * least) + p->smallest;
}

static bool passes_estimate(lapack *library, const struct trial *t, const struct condition *c)
{
    const struct precision *p = t->s.p;
    const struct estimate e = estimate_trial(library, t, c, 1),
                          threaded = estimate_trial(library, t, c, 3);
    const long double rcond = get_real(p, e.rcond, 0);
    const bool exact = t->s.order <= (library ? 10 : 64);
    const bool right = c->finite && !c->singular
                           ? is_estimate(p, c, e, exact ? c->least : c->of_mean)
                       : library   ? e.result == 0 && rcond == 0
                       : c->finite ? e.result == BLATRS_SINGULAR && rcond == 0
                                   : e.result == BLATRS_NONFINITE && isnan(rcond);
    digest(precision_named(p->is_single ? 's' : 'd'), e.rcond, 1);
    if (right && memcmp(e.rcond, threaded.rcond, (size_t)p->real_size) == 0)
        return true;
    describe_system(&t->s);
    return tap_fail("%s gives %d and rcond %La, or %La on threads; the true one is from %La to %La",
                    library ? "the drop-in" : "the native estimator", e.result, rcond,
                    get_real(p, threaded.rcond, 0), 1 / (c->norm * c->most),
                    1 / (c->norm * c->least));
}

bool passes_estimates(const struct trial *t)
{
    const struct condition c = true_condition(t);
    return passes_estimate(NULL, t, &c) && passes_estimate(drop_in, t, &c);
}
