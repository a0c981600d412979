/* blatrs_p?solve on six processes: seeded systems in seeded layouts, and faults on one process. */
#include "config.h"

#include "../support/generate.h"
#include "../support/oracle.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "blatrs_mpi.h"
#include "spread.h"

#include <errno.h>
#include <inttypes.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

/* The library allocates through posix_memalign alone, and MPI asks for other alignments. */
static bool refuses_memory;

BLATRS_EXPORT int posix_memalign(void **memory, size_t alignment, size_t size)
{
    *memory = refuses_memory && alignment == 64 && size > 4096 ? NULL : memalign(alignment, size);
    return *memory ? 0 : ENOMEM;
}

struct trial {
    struct system s;
    struct spread a, b;
    int64_t m, n;
    blatrs_options options;
};

static struct trial new_trial(const struct test_grid *grid, struct system s, uint64_t *random)
{
    const bool left = s.v.side == BLATRS_LEFT;
    struct trial t = {s, .m = left ? s.order : s.columns, .n = left ? s.columns : s.order};
    t.a = deal_out(grid, s.p, s.a, s.order, s.order, s.lda, PBLAS_LAYOUTS, random);
    t.b = deal_out(grid, s.p, s.b, t.m, t.n, s.ldb, PBLAS_LAYOUTS, random);
    return t;
}

static bool free_trial(struct trial *t, bool passed)
{
    free(t->a.local);
    free(t->b.local);
    free_system(&t->s);
    return passed;
}

/* Solves on a copy of B. False unless every process ends with the same answer. */
static bool run(const struct trial *t, struct answer *answer)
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

static bool check(const struct test_grid *grid, struct system s, enum kind kind, uint64_t *random)
{
    generate(&s, kind, random);
    struct trial t = new_trial(grid, s, random);
    struct answer first, second;
    t.options.threads = 1;
    bool passed = run(&t, &first);
    t.options.threads = 3;
    passed &=
        run(&t, &second) && (same_bits(&s, &first, &second) || tap_fail("threads change the bits"));
    if (grid->me[0] == 0 && grid->me[1] == 0)
        passed = passed && keeps_promises(&s, &first) && agrees_with_serial(&s, &first, kind);
    free_answer(&first);
    free_answer(&second);
    return free_trial(&t, on_all(grid, passed));
}

static bool random_systems(const struct test_grid *grid, const struct precision *p, int64_t count)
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
        if (!check(grid, s, kind, &random))
            return tap_fail("seed %#" PRIx64 ", %s", seed, kind_names[kind]);
    }
    return true;
}

enum fault {
    BAD_UPLO,
    OTHER_SIZE,
    NULL_BLOCK,
    BAD_OFFSET,
    BAD_CONTEXT,
    BAD_LEADING,
    BAD_OPTIONS,
    NO_MEMORY,
    FAULTS
};

/* The last process alone has the fault. */
static bool all_refuse(const struct test_grid *grid, const struct precision *p, enum fault fault)
{
    static const int results[FAULTS] = {-2, -6, -10, -12, -10, -14, -17, BLATRS_NO_MEMORY};
    uint64_t random = 3;
    struct system s = new_system(p, variant_number(0), 90, 5, 0);
    generate(&s, BENIGN, &random);
    struct trial t = new_trial(grid, s, &random);
    if (grid->me[0] + 1 == grid->extent[0] && grid->me[1] + 1 == grid->extent[1]) {
        t.s.v.uplo = fault == BAD_UPLO ? (blatrs_uplo)0 : t.s.v.uplo;
        t.n -= fault == OTHER_SIZE;
        t.a.descriptor[4] *= fault != NULL_BLOCK;
        t.a.descriptor[1] = fault == BAD_CONTEXT ? -1 : grid->context;
        t.b.descriptor[t.b.descriptor[0] == 1 ? 8 : 10] *= fault != BAD_LEADING;
        t.b.descriptor[2] = fault == BAD_OFFSET ? 1 : t.b.descriptor[2];
        t.options.threads = -(fault == BAD_OPTIONS);
        refuses_memory = fault == NO_MEMORY;
    }
    struct answer answer, untouched = new_answer(&s);
    untouched.result = results[fault];
    const bool passed =
        (run(&t, &answer) && same_bits(&s, &answer, &untouched)) ||
        tap_fail("fault %d: the result is %d, or something was written", fault, answer.result);
    refuses_memory = false;
    free_answer(&answer);
    free_answer(&untouched);
    return free_trial(&t, passed);
}

MPI_Comm Cblacs2sys_handle(int handle);

/* A receive for anything is pending on the grid's own communicator throughout a solve. */
static bool leaves_messages_alone(const struct test_grid *grid, const struct precision *p)
{
    int handle, matched;
    char anything[8];
    MPI_Request pending;
    uint64_t random = 4;
    Cblacs_get(grid->context, 10, &handle);
    MPI_Irecv(anything, sizeof anything, MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG,
              Cblacs2sys_handle(handle), &pending);
    const bool passed = check(grid, new_system(p, variant_number(1), 150, 2, 0), VALLEYS, &random);
    MPI_Test(&pending, &matched, MPI_STATUS_IGNORE);
    if (!matched)
        MPI_Cancel(&pending);
    MPI_Wait(&pending, MPI_STATUS_IGNORE);
    return passed && !matched;
}

static bool solves_nothing(const struct test_grid *grid, const struct precision *p)
{
    uint64_t random = 5;
    struct trial t = new_trial(grid, new_system(p, variant_number(0), 0, 2, 0), &random);
    struct answer answer;
    const bool passed = run(&t, &answer) && keeps_promises(&t.s, &answer);
    free_answer(&answer);
    return free_trial(&t, passed);
}

int main(int argc, char **argv)
{
    static const int shapes[][2] = {{1, 1}, {1, 3}, {2, 2}, {3, 2}};
    int provided, rank;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", 2 * (int64_t)KINDS);
    for (int i = 0; i < COUNT(shapes); i++) {
        struct test_grid grid = new_grid(shapes[i][0], shapes[i][1]);
        const bool out = grid.context < 0;
        EACH_PRECISION (p) {
            report(random_systems(&grid, p, count), "%c on %d x %d: %" PRId64 " systems", p->letter,
                   shapes[i][0], shapes[i][1], count + 1);
            bool passed = out || (solves_nothing(&grid, p) && leaves_messages_alone(&grid, p));
            for (enum fault fault = 0; fault < FAULTS && !out && i > 0; fault++)
                passed &= all_refuse(&grid, p, fault);
            report(passed, "%c on %d x %d: order 0, the host's messages, and faults on one process",
                   p->letter, shapes[i][0], shapes[i][1]);
        }
        free_grid(&grid);
    }
    MPI_Finalize();
    return rank == 0 ? tap_done() : 0;
}
