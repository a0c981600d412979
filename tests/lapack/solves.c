/* LAPACK's plain solves on seeded systems: IEEE's answers, with no entry lost. LAPACK's own
 * programs check their illegal arguments. */
#define BLATRS_LAPACK_PLAIN_SOLVES
#include "blatrs_lapack.h"

#include "../support/random.h"
#include "../support/tap.h"
#include "../support/trial.h"

#include <inttypes.h>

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
    t.unscaled = true;
    const bool passed = passes_trial(&t, 3, 3, &random);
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
                                        [BAND_FACTORS] = "gbtrs and pbtrs",
                                        [INDEFINITE] = "sytrs and hetrs"};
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
