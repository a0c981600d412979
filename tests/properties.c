/* Seeded random systems, judged by the oracle and solved again on other thread counts.
 * BLATRS_TEST_SYSTEMS is the count for each precision and kind; BLATRS_TEST_SEED moves the seeds.
 */
#include "support/generate.h"
#include "support/oracle.h"
#include "support/random.h"
#include "support/tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_THREADS = 4 };

static bool check(struct system s, enum kind kind, uint64_t *random, int fewest_threads,
                  int most_threads)
{
    generate(&s, kind, random);
    const size_t a_bytes = (size_t)(s.a_count * s.p->size);
    void *a = memcpy(allocate(s.a_count, s.p->size), s.a, a_bytes);
    struct answer serial = solve(&s, 1);
    bool passed = keeps_promises(&s, &serial);
    for (int threads = fewest_threads; threads <= most_threads && passed; threads++) {
        struct answer threaded = solve(&s, threads);
        if (!same_bits(&s, &serial, &threaded)) {
            describe_system(&s);
            passed = tap_fail("%d threads give other bits than one", threads);
        }
        free_answer(&threaded);
    }
    if (memcmp(a, s.a, a_bytes) != 0)
        passed = tap_fail("A was written");
    free(a);
    free_answer(&serial);
    free_system(&s);
    return passed;
}

static uint64_t first_seed(const struct precision *p, int group)
{
    return (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40 | (uint64_t)(p - precisions) << 38 |
           (uint64_t)group << 32;
}

static bool check_small(const struct precision *p, enum kind kind, int64_t count)
{
    for (int64_t i = 0; i < count; i++) {
        const uint64_t seed = first_seed(p, (int)kind) + (uint64_t)i;
        uint64_t random = seed;
        const int threads = (int)random_between(&random, 2, MAX_THREADS);
        if (!check(random_shape(p, variant_number((int)(i % VARIANTS)), &random), kind, &random,
                   threads, threads))
            return tap_fail("seed %#" PRIx64, seed);
    }
    return true;
}

/* Shapes that reach each path and each way of sharing it. Widths are in bytes of a row. */
static const struct large_shape {
    const char *name;
    int64_t order, row_bytes;
} large_shapes[] = {
    {"gemm, one panel a thread", 512, 2048},   {"gemm, several panels a thread", 264, 8320},
    {"gemm, threads sharing rows", 832, 1088}, {"few columns, several panels", 320, 1024},
    {"few columns, small tiles", 832, 192},    {"few columns, large tiles", 1280, 32},
    {"one column, small tiles", 1024, 0},      {"one column, large tiles", 1536, 0},
};

static bool check_large(const struct precision *p, int index, int64_t count)
{
    const struct large_shape *shape = &large_shapes[index];
    for (int64_t i = 0; i < count; i++) {
        const uint64_t seed = first_seed(p, KINDS + index) + (uint64_t)i;
        uint64_t random = seed;
        const struct variant v = variant_number((int)random_between(&random, 0, VARIANTS - 1));
        const int64_t order = shape->order + random_between(&random, -1, 1);
        const int64_t columns =
            shape->row_bytes ? shape->row_bytes / p->size + random_between(&random, -1, 1) : 1;
        /* Growth comes first, since it is what exercises the exponents. */
        const enum kind kind =
            i == 0 ? MILD_GROWTH : (enum kind)random_between(&random, 0, KINDS - 1);
        if (!check(new_system(p, v, order, columns, i % 3), kind, &random, 2, MAX_THREADS))
            return tap_fail("seed %#" PRIx64 ", %s", seed, kind_names[kind]);
    }
    return true;
}

int main(void)
{
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", VARIANTS);
    const int64_t large_count = count < VARIANTS ? 1 : 2 + count / 200;
    EACH_PRECISION (p) {
        for (int kind = 0; kind < KINDS; kind++)
            tap_ok(check_small(p, (enum kind)kind, count), "%c: %s, %" PRId64 " systems", p->letter,
                   kind_names[kind], count);
        for (int shape = 0; shape < COUNT(large_shapes); shape++)
            tap_ok(check_large(p, shape, large_count), "%c: %s, %" PRId64 " systems", p->letter,
                   large_shapes[shape].name, large_count);
    }
    return tap_done();
}
