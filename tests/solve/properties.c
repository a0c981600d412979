/* Seeded random systems, judged by the oracle, and solved again on other thread counts and beside
 * other columns. BLATRS_TEST_SYSTEMS is the count for each precision and kind; BLATRS_TEST_SEED
 * moves the seeds. */
#include "../support/random.h"
#include "../support/tap.h"
#include "../support/trial.h"

#include <inttypes.h>

enum { MAX_THREADS = 4 };
static const char *const routine_names[ROUTINE_KINDS] = {"solve",           "solve_banded",
                                                         "solve_shifted",   "getrs and potrs",
                                                         "gbtrs and pbtrs", "sytrs and hetrs"};

static bool check(struct trial t, uint64_t *random, int fewest_threads, int most_threads)
{
    const bool passed = passes_trial(&t, fewest_threads, most_threads, random);
    free_trial(&t);
    return passed;
}

static uint64_t first_seed(const struct precision *p, enum routine_kind routine, int group)
{
    return (uint64_t)setting("BLATRS_TEST_SEED", 0) << 43 | (uint64_t)routine << 40 |
           (uint64_t)(p - precisions) << 38 | (uint64_t)group << 32;
}

static bool check_seed(const struct precision *p, enum routine_kind routine, enum kind kind,
                       uint64_t seed, int64_t variant)
{
    uint64_t random = seed;
    bool cholesky = false;
    const int threads = (int)random_between(&random, 2, MAX_THREADS);
    const struct system s = random_shape(p, variant_for(routine, variant, &cholesky), &random);
    return check(new_trial(s, routine, cholesky, kind, &random), &random, threads, threads) ||
           tap_fail("seed %#" PRIx64 ", variant %" PRId64 ", %s", seed, variant, kind_names[kind]);
}

static bool check_small(const struct precision *p, enum routine_kind routine, enum kind kind,
                        int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        if (!check_seed(p, routine, kind, first_seed(p, routine, kind) + (uint64_t)i,
                        i + count * kind))
            return false;
    return true;
}

/* Shapes that reach each path and each way of sharing it. Widths are in bytes of a row. */
static const struct large_shape {
    const char *name;
    int64_t order, row_bytes;
} large_shapes[] = {
    {"gemm, one panel a thread", 512, 2048},      {"gemm from the start", 1030, 1856},
    {"gemm, several panels a thread", 264, 8320}, {"gemm, threads sharing rows", 832, 1856},
    {"gemm, a thin last update", 773, 576},       {"few columns, small tiles", 832, 192},
    {"few columns, large tiles", 1280, 24},       {"plain strips, packed", 200, 400},
    {"one column, small tiles", 1024, 0},         {"one column, large tiles", 1536, 0},
};

/* Indefinite factors have paths of their own. The other routines take turns. */
static bool check_large(const struct precision *p, enum routine_kind first, int index,
                        int64_t count)
{
    static const enum kind first_kinds[] = {MILD_GROWTH, VALLEYS, DECAYING_BAND};
    const struct large_shape *shape = &large_shapes[index];
    for (int64_t i = 0; i < count; i++) {
        const uint64_t seed = first_seed(p, first, KINDS + index) + (uint64_t)i;
        uint64_t random = seed;
        bool cholesky = false;
        const enum routine_kind routine =
            i == 0 || first == INDEFINITE
                ? first
                : (enum routine_kind)((i + index + p->size / 4) % INDEFINITE);
        const struct variant v = variant_for(routine, random_between(&random, 0, 239), &cholesky);
        const int64_t order = shape->order + random_between(&random, -1, 1);
        const int64_t columns = shape->row_bytes ? (shape->row_bytes + p->size - 1) / p->size +
                                                       random_between(&random, -1, 1)
                                                 : 1;
        const enum kind kind = first == INDEFINITE && i == 0 ? BENIGN
                               : i < COUNT(first_kinds)
                                   ? first_kinds[i]
                                   : (enum kind)random_between(&random, 0, KINDS - 1);
        if (!check(new_trial(new_system(p, v, order, columns, i % 3), routine, cholesky, kind,
                             &random),
                   &random, 2, MAX_THREADS))
            return tap_fail("seed %#" PRIx64 ", %s, %s", seed, routine_names[routine],
                            kind_names[kind]);
    }
    return true;
}

int main(void)
{
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", VARIANTS), fewer = (count + 3) / 4;
    const int64_t large_count = count < VARIANTS ? 1 : 3 + count / 100;
    const int shapes = count < 4 ? 1 : COUNT(large_shapes); /* an emulator takes minutes for all */
    EACH_PRECISION (p) {
        for (int kind = 0; kind < KINDS; kind++)
            tap_ok(check_small(p, TRIANGLE, (enum kind)kind, count), "%c: %s, %" PRId64 " systems",
                   p->letter, kind_names[kind], count);
        for (enum routine_kind routine = BAND; routine < ROUTINE_KINDS; routine++) {
            bool passed = true;
            for (int kind = 0; kind < KINDS; kind++)
                passed &= check_small(p, routine, (enum kind)kind, fewer);
            tap_ok(passed, "%c: %s, %" PRId64 " systems", p->letter, routine_names[routine],
                   fewer * KINDS);
        }
        for (int shape = 0; shape < shapes; shape++)
            tap_ok(check_large(p, TRIANGLE, shape, large_count) &&
                       check_large(p, INDEFINITE, shape, (large_count + 2) / 3),
                   "%c: %s, %" PRId64 " systems", p->letter, large_shapes[shape].name, large_count);
    }
    tap_ok(check_seed(precision_named('z'), BAND, SPARSE_WHOLE_RANGE, 0x5cd00000049, 3973),
           "zeros that meet a subnormal complex pivot only beside other columns");
    return tap_done();
}
