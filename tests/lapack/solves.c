/* LAPACK's plain solves on seeded systems: IEEE's answers, with no entry lost. LAPACK's own
 * programs check their illegal arguments. */
#define BLATRS_LAPACK_PLAIN_SOLVES
#include "blatrs_lapack.h"

#include "../support/oracle.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "../support/trial.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static int32_t call(const struct trial *t, void *x)
{
    const struct system *s = &t->s;
    const struct product *f = &t->product;
    const char *uplo = s->v.uplo == BLATRS_UPPER ? "U" : "L",
               *diag = s->v.diag == BLATRS_UNIT ? "U" : "N";
    const char *trans = &"NTC"[s->v.trans - BLATRS_NO_TRANS];
    const int32_t n = (int32_t)s->order, nrhs = (int32_t)s->columns, lda = (int32_t)s->lda,
                  ldb = (int32_t)s->ldb;
    const int32_t kd = (int32_t)s->band, ldab = (int32_t)(t->has_factors ? f->ldab : s->ldab);
    const int32_t kl = (int32_t)f->kl, ku = (int32_t)f->ku;
    int32_t info = -99;
    if (!t->has_factors && s->ab)
        IN_PRECISION(s->p, , tbtrs_, uplo, trans, diag, &n, &kd, &nrhs, s->ab, &ldab, x, &ldb,
                     &info);
    else if (!t->has_factors)
        IN_PRECISION(s->p, , trtrs_, uplo, trans, diag, &n, &nrhs, s->a, &lda, x, &ldb, &info);
    else if (f->ab && f->pivots)
        IN_PRECISION(s->p, , gbtrs_, trans, &n, &kl, &ku, &nrhs, f->ab, &ldab, f->pivots, x, &ldb,
                     &info);
    else if (f->ab)
        IN_PRECISION(s->p, , pbtrs_, uplo, &n, &kl, &nrhs, f->ab, &ldab, x, &ldb, &info);
    else if (f->pivots)
        IN_PRECISION(s->p, , getrs_, trans, &n, &nrhs, s->a, &lda, f->pivots, x, &ldb, &info);
    else
        IN_PRECISION(s->p, , potrs_, uplo, &n, &nrhs, s->a, &lda, x, &ldb, &info);
    return info;
}

/* One-based, along the diagonal as it is stored; or 0. */
static int64_t first_zero_pivot(const struct system *s)
{
    for (int64_t i = 0; i < s->order && s->v.diag != BLATRS_UNIT; i++)
        if (get(s->p, s->a, i + i * s->lda) == 0)
            return i + 1;
    return 0;
}

static bool check(const struct precision *p, enum routine_kind routine, uint64_t seed)
{
    uint64_t random = seed;
    bool cholesky = false;
    const enum kind kind = (enum kind)(seed % KINDS);
    const int64_t variant = 2 * random_between(&random, 0, 59);
    const struct variant v =
        variant_for(routine == TRIANGLE ? BAND : routine,
                    variant + (routine < FACTORS && one_in(&random, 2)), &cholesky);
    struct trial t = new_trial(random_shape(p, v, &random), routine, cholesky, kind, &random);
    struct answer answer = new_answer(&t.s);
    const int64_t expected = t.has_factors ? 0 : first_zero_pivot(&t.s), info = call(&t, answer.x);
    const bool passed =
        info != expected ? tap_fail("INFO is %" PRId64 ", expected %" PRId64, info, expected)
        : info > 0       ? memcmp(answer.x, t.s.b, (size_t)(t.s.b_count * p->size)) == 0
                         : has_ieee_values(&t.s, t.has_factors ? &t.product : NULL, &answer);
    free_answer(&answer);
    free_trial(&t);
    return passed || tap_fail("seed %#" PRIx64 ", %s", seed, kind_names[kind]);
}

/* The pivots of a tall LU reach rows of the array that are not solved for. */
static bool takes_far_pivots(void)
{
    const double lu[] = {2, 0, 0, 4};
    double b[] = {1, 8, 6};
    int32_t info;
    dgetrs_("N", &(int32_t){2}, &(int32_t){1}, lu, &(int32_t){2}, (int32_t[]){3, 2}, b,
            &(int32_t){3}, &info);
    const bool passed = info == 0 && b[0] == 3 && b[1] == 2 && b[2] == 1;
    dgetrs_("N", &(int32_t){2}, &(int32_t){1}, lu, &(int32_t){2}, (int32_t[]){4, 2}, b,
            &(int32_t){3}, &info);
    return passed && info == -6 && b[0] == 3;
}

int main(void)
{
    static const char *const names[] = {[TRIANGLE] = "trtrs",
                                        [BAND] = "tbtrs",
                                        [FACTORS] = "getrs and potrs",
                                        [BAND_FACTORS] = "gbtrs and pbtrs"};
    const int64_t count = KINDS * (setting("BLATRS_TEST_SYSTEMS", 48) / 8 + 1);
    EACH_PRECISION (p) {
        for (enum routine_kind routine = TRIANGLE; routine < ROUTINE_KINDS; routine++) {
            bool passed = true;
            for (int64_t i = 0; i < count && passed && names[routine]; i++)
                passed = check(p, routine,
                               (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40 |
                                   (uint64_t)routine << 32 | (uint64_t)i);
            if (names[routine])
                tap_ok(passed, "%c: %s, %" PRId64 " systems", p->letter, names[routine], count);
        }
    }
    tap_ok(takes_far_pivots(), "pivots are taken as ?laswp takes them");
    return tap_done();
}
