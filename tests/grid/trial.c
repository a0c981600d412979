#include "trial.h"

#include "../support/oracle.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "blatrs_mpi.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct trial new_grid_trial(const struct test_grid *grid, struct system s, uint64_t *random)
{
    const bool left = s.v.side == BLATRS_LEFT;
    struct trial t = {s, .m = left ? s.order : s.columns, .n = left ? s.columns : s.order};
    t.a = deal_out(grid, s.p, s.a, s.order, s.order, s.lda, PBLAS_LAYOUTS, random);
    t.b = deal_out(grid, s.p, s.b, t.m, t.n, s.ldb, PBLAS_LAYOUTS, random);
    return t;
}

bool free_grid_trial(struct trial *t, bool passed)
{
    free(t->a.local);
    free(t->b.local);
    free_system(&t->s);
    return passed;
}

bool solve_on_grid(const struct trial *t, struct answer *answer)
{
    const struct system *s = &t->s;
    struct spread x = t->b;
    x.local = memcpy(allocate(x.count, s->p->size), x.local, (size_t)(x.count * s->p->size));
    *answer = new_answer(s);
    answer->result =
        IN_PRECISION(s->p, blatrs_p, solve, s->v.side, s->v.uplo, s->v.trans, s->v.diag, t->m, t->n,
                     t->a.local, t->a.start[0], t->a.start[1], t->a.descriptor, x.local, x.start[0],
                     x.start[1], x.descriptor, answer->scale, answer->exponent, &t->options);
    const bool agreed =
        collect(&x, answer->x, s->ldb) &&
        same_on_all(x.grid, &answer->result, sizeof answer->result) &&
        same_on_all(x.grid, answer->scale, s->columns * s->p->real_size) &&
        same_on_all(x.grid, answer->exponent, s->columns * (int64_t)sizeof(int64_t));
    free(x.local);
    return agreed;
}

/* Rounding may put the largest entry on either side of a power of two, and cancellation further. */
static bool agrees_with_serial(const struct system *s, const struct answer *answer, enum kind kind)
{
    struct answer serial = solve(s, 1);
    bool passed = serial.result == answer->result;
    for (int64_t column = 0; column < s->columns && (kind == BENIGN || kind == VALLEYS); column++)
        passed &= llabs(serial.exponent[column] - answer->exponent[column]) <= 1;
    free_answer(&serial);
    return passed || tap_fail("the serial library answers otherwise");
}

bool check_on_grid(const struct test_grid *grid, struct system s, enum kind kind, uint64_t *random)
{
    generate(&s, kind, random);
    struct trial t = new_grid_trial(grid, s, random);
    struct answer first, second;
    t.options.threads = 1;
    bool passed = solve_on_grid(&t, &first);
    t.options.threads = 2 + grid->me[0];
    passed &= solve_on_grid(&t, &second) &&
              (same_bits(&s, &first, &second) || tap_fail("threads change the bits"));
    if (grid->me[0] == 0 && grid->me[1] == 0)
        passed = passed && keeps_promises(&s, &first) && agrees_with_serial(&s, &first, kind);
    free_answer(&first);
    free_answer(&second);
    return free_grid_trial(&t, on_all(grid, passed));
}

bool random_systems(const struct test_grid *grid, const struct precision *p, int64_t count)
{
    for (int64_t i = 0; i <= count && grid->context >= 0; i++) {
        const uint64_t seed = (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40 |
                              (uint64_t)(grid->extent[0] * 4 + grid->extent[1]) << 34 |
                              (uint64_t)(p - precisions) << 32 | (uint64_t)i;
        uint64_t random = seed;
        struct variant v = variant_number((int)random_between(&random, 0, VARIANTS - 1));
        v.layout = BLATRS_COL_MAJOR;
        /* The last is large enough for helpers, several slabs and several panels. */
        const struct system s = i < count ? random_shape(p, v, &random)
                                          : new_system(p, v, 1100, p->is_complex ? 3 : 300, 0);
        const enum kind kind = i < count      ? (enum kind)(i % KINDS)
                               : p->is_single ? DECAY
                                              : MILD_GROWTH;
        if (!check_on_grid(grid, s, kind, &random))
            return tap_fail("seed %#" PRIx64 ", %s", seed, kind_names[kind]);
    }
    return true;
}
