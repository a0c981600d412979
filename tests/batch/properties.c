/* Batches of seeded and scripted systems, and of enough of them for threads. */
#include "../support/batch.h"
#include "../support/oracle.h"
#include "../support/random.h"
#include "../support/script.h"
#include "../support/tap.h"

#include <inttypes.h>

static struct trial seeded_trial(const struct precision *p, enum routine_kind routine,
                                 int64_t variant, enum kind kind, int64_t order, int64_t columns,
                                 uint64_t *random)
{
    bool cholesky = false;
    const struct variant v = variant_for(routine, variant, &cholesky);
    return new_trial(new_system(p, v, order, columns, one_in(random, 3)), routine, cholesky, kind,
                     random);
}

static bool check_seed(const struct precision *p, enum routine_kind routine, uint64_t seed)
{
    uint64_t random = seed;
    uint8_t room[LONGEST_SCRIPT];
    struct script script = random_script(room, &random);
    const int64_t order = random_between(&random, 1, one_in(&random, 4) ? 40 : 9);
    const int64_t columns = random_between(&random, 1, one_in(&random, 4) ? 20 + 120 / order : 3);
    const enum kind kind = seed % 3 ? (enum kind)(seed / 3 % KINDS) : BENIGN;
    struct trial t = seed % 3 == 2 ? scripted_trial(&script, p, routine, false, order, 9)
                                   : seeded_trial(p, routine, (int64_t)(seed / 3 % 240), kind,
                                                  order, columns, &random);
    const bool passed = passes_in_batches(&t, &random);
    free_trial(&t);
    return passed || tap_fail("seed %#" PRIx64, seed);
}

static bool shares_systems(const struct precision *p, int64_t order, int64_t columns, int64_t count)
{
    uint64_t random = (uint64_t)count;
    struct trial t = seeded_trial(p, order % 2 ? FACTORS : TRIANGLE, count, MILD_GROWTH, order,
                                  columns, &random);
    const struct batch serial = new_batch(&t, 1, 0, false),
                       threaded = new_batch(&t, count, 0, false);
    bool passed = solve_batch(&serial, 1) == solve_batch(&threaded, 3);
    struct answer model = answer_in_batch(&serial, 0);
    passed &= product_keeps_promises(&t.s, t.has_factors ? &t.product : NULL, &model);
    for (int64_t k = 0; k < count && passed; k++) {
        struct answer answer = answer_in_batch(&threaded, k);
        passed = same_bits(&t.s, &answer, &model) || tap_fail("system %" PRId64 " differs", k);
        free_answer(&answer);
    }
    free_answer(&model);
    free_batch(&serial);
    free_batch(&threaded);
    free_trial(&t);
    return passed;
}

int main(void)
{
    const int64_t count = 15 * setting("BLATRS_TEST_SYSTEMS", 48) + 60;
    const uint64_t first = (uint64_t)setting("BLATRS_TEST_SEED", 0) << 32;
    EACH_PRECISION (p) {
        for (int factors = 0; factors < 2; factors++) {
            bool passed = true;
            for (int64_t i = 0; i < count && passed; i++)
                passed = check_seed(p, factors ? FACTORS : TRIANGLE, first + (uint64_t)i);
            tap_ok(passed, "%c: %s, %" PRId64 " systems", p->letter,
                   factors ? "getrs and potrs" : "solve", count);
        }
        tap_ok(shares_systems(p, 3, 2, 70001) && shares_systems(p, 40, 3, 501) &&
                   shares_systems(p, 300, 150, 2) && shares_systems(p, 301, 170, 4),
               "%c: threads share many systems, or a few", p->letter);
    }
    return tap_done();
}
