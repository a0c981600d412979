/* The solves and the estimator for tridiagonal factors, by the oracle. */
#include "../support/tridiagonal.h"
#include "../support/random.h"
#include "../support/script.h"
#include "../support/tap.h"

#include <inttypes.h>
#include <stdlib.h>

enum task { NATIVE, WITHOUT_SCALE, ESTIMATE, TASKS };

static bool passes(struct trial t, enum task task, uint64_t *random)
{
    t.unscaled = task == WITHOUT_SCALE;
    const bool passed = !make_tridiagonal(&t, task != ESTIMATE, random_bits(random)) ||
                        (task == ESTIMATE ? passes_estimates(&t) : passes_trial(&t, 3, 3, random));
    free_trial(&t);
    return passed;
}

static bool passes_seed(const struct precision *p, enum task task, uint64_t seed)
{
    uint64_t random = seed;
    uint8_t room[LONGEST_SCRIPT];
    struct script s = random_script(room, &random);
    const int64_t most = task == ESTIMATE ? 70 : seed % 8 ? 140 : 400;
    bool cholesky = false;
    const struct variant v = variant_for(BAND_FACTORS, (int64_t)(seed % 3), &cholesky);
    const struct system shape = new_system(
        p, v, random_between(&random, 1, seed % 2 ? 6 : most),
        task == ESTIMATE ? 1 : random_between(&random, 1, seed % 5 ? 5 : 150), (int64_t)(seed % 2));
    const enum kind kind = (enum kind)random_between(&random, 0, KINDS - 1);
    return (passes(new_trial(shape, BAND_FACTORS, false, kind, &random), task, &random) &&
            passes(scripted_trial(&s, p, BAND_FACTORS, true, most, task == ESTIMATE ? 1 : 70), task,
                   &random)) ||
           tap_fail("seed %" PRIu64, seed);
}

/* x doubles in each row, so that a column which was scaled again and again would take minutes. */
static bool solves_long_growth(void)
{
    enum { ORDER = 1 << 20 };
    double *e = allocate(ORDER, sizeof *e), *d = allocate(ORDER, sizeof *d),
           *b = allocate(ORDER, sizeof *b);
    for (int64_t i = 0; i < ORDER; i++) {
        d[i] = 1;
        e[i] = -2;
    }
    b[ORDER - 1] = 1;
    int64_t exponent;
    const bool passed = blatrs_dpttrs(BLATRS_COL_MAJOR, BLATRS_LOWER, ORDER, 1, d, e, b, ORDER,
                                      NULL, &exponent, NULL) == BLATRS_OK &&
                        exponent == 970 - (ORDER - 1) && b[0] == 0x1p970 && b[2044] == 0x1p-1074;
    free(e);
    free(d);
    free(b);
    return passed;
}

int main(void)
{
    static const char *const names[TASKS] = {"gttrs and pttrs", "the same without a scale",
                                             "gtcon"};
    const int64_t count = 10 * setting("BLATRS_TEST_SYSTEMS", 16);
    const uint64_t first = (uint64_t)setting("BLATRS_TEST_SEED", 0) << 32;
    EACH_PRECISION (p) {
        for (enum task task = 0; task < TASKS; task++) {
            bool passed = true;
            for (int64_t i = 0; i < count && passed; i++)
                passed = passes_seed(p, task, first + (uint64_t)(i + count * (p - precisions)));
            tap_ok(passed, "%c: %s", p->letter, names[task]);
        }
    }
    tap_ok(solves_long_growth(), "a million rows of growth");
    return tap_done();
}
