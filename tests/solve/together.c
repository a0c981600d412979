/* Columns that take a faster way because there are many of them: short ones that stream through the
 * registers, and the systems of a batch with one matrix. They must keep their bits. */
#include "../support/batch.h"
#include "../support/latrs.h"
#include "../support/random.h"
#include "../support/tap.h"

#include <inttypes.h>

/* Mostly ordinary columns, so that runs of them pass between those that cannot. */
static void sprinkle_b(const struct system *s, uint64_t *random)
{
    const number odd[] = {0, 0, 0, s->p->largest, 3 * s->p->smallest, scaled(s->p->smallest, 70)};
    for (int64_t column = 0; column < s->columns; column++)
        for (int64_t i = 0; i < s->order; i++)
            set_b(s, i, column,
                  one_in(random, 40 * s->order) ? odd[random_between(random, 0, COUNT(odd) - 1)]
                                                : random_normal_number(random));
}

static struct trial seeded_trial(const struct precision *p, enum routine_kind routine,
                                 enum kind kind, int64_t order, int64_t columns, uint64_t *random)
{
    bool cholesky = false;
    const struct variant v = variant_for(routine, random_between(random, 0, 239), &cholesky);
    return new_trial(new_system(p, v, order, columns, one_in(random, 3)), routine, cholesky, kind,
                     random);
}

static bool streams_columns(const struct precision *p, uint64_t seed, int64_t columns)
{
    uint64_t random = seed;
    const bool is_benign = seed % 4 != 3;
    const enum kind kind = is_benign ? BENIGN : (enum kind)random_between(&random, 0, KINDS - 1);
    const int64_t order = random_between(&random, 1, one_in(&random, 4) ? 9 : 4);
    struct trial t = seeded_trial(p, TRIANGLE, kind, order, columns, &random);
    if (is_benign)
        sprinkle_b(&t.s, &random);
    const bool passed = passes_trial(&t, 1, 3, &random);
    free_trial(&t);
    return passed || tap_fail("seed %#" PRIx64, seed);
}

static bool gathers_systems(const struct precision *p, uint64_t seed)
{
    uint64_t random = seed;
    const enum kind kind = seed % 2 ? BENIGN : (enum kind)(seed / 2 % KINDS);
    const int64_t order = random_between(&random, 25, one_in(&random, 4) ? 200 : 60);
    const int64_t columns = one_in(&random, 2) ? 1 : random_between(&random, 2, 7);
    struct trial t = seeded_trial(p, seed % 3 ? TRIANGLE : FACTORS, kind, order, columns, &random);
    if (kind == BENIGN)
        sprinkle_b(&t.s, &random);
    const bool passed = passes_with_one_matrix(&t, &random);
    free_trial(&t);
    return passed || tap_fail("seed %#" PRIx64, seed);
}

/* Dividing by one pivot raises the underflow flag, and x has a zero, which needs a witness. */
static bool gathers_beside_distant_parts(const struct precision *p)
{
    uint64_t random = 1;
    struct trial t = {new_system(p, lapack_variant(0), 130, 1, 0)};
    for (int64_t i = 0; i < t.s.order; i++) {
        for (int64_t j = 0; j <= i; j++)
            set_coefficient(&t.s, i, j, i == j ? 20 : i == 7 ? 0 : random_normal_number(&random));
        set_b(&t.s, i, 0, i == 7 ? 0 : random_normal_number(&random));
    }
    set_coefficient(&t.s, 3, 3, make_number(20, p->is_single ? 0x1p-65L : 0x1p-600L));
    const bool passed = passes_with_one_matrix(&t, &random);
    free_trial(&t);
    return passed;
}

int main(void)
{
    const uint64_t count = 3 * (uint64_t)setting("BLATRS_TEST_SYSTEMS", 48) + 48;
    const uint64_t first = (uint64_t)setting("BLATRS_TEST_SEED", 0) << 32;
    EACH_PRECISION (p) {
        bool streams = streams_columns(p, first, 70001), gathers = gathers_beside_distant_parts(p);
        for (uint64_t seed = first; seed < first + count && streams && gathers; seed++) {
            streams = streams_columns(p, seed, 130 + (int64_t)(seed * 37 % 300));
            gathers = gathers_systems(p, seed);
        }
        tap_ok(streams, "%c: short triangles with many columns", p->letter);
        tap_ok(gathers, "%c: batches with one matrix", p->letter);
    }
    return tap_done();
}
