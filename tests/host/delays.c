/* Threads that are held up at random must hand their work over as usual. The library's clock is
 * ours, and hardly runs, so that it never takes the cores for crowded and makes its teams smaller.
 */
#include "../support/equation.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "../support/trial.h"

#include <inttypes.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static _Atomic int64_t ticks = 1;
static _Atomic uint64_t seed_of_delays;
static atomic_int threads_seen;

/* A thread asks the time whenever it looks for work. */
__attribute__((visibility("default"))) int clock_gettime(clockid_t clock, struct timespec *t)
{
    static _Thread_local bool is_known;
    const int64_t now = ticks++;
    uint64_t random = seed_of_delays + (uint64_t)now;
    (void)clock;
    threads_seen += !is_known;
    is_known = true;
    if (one_in(&random, 16))
        (void)nanosleep(&(struct timespec){0, random_between(&random, 1, 300000)}, NULL);
    (void)sched_yield();
    *t = (struct timespec){now / 1000000000, now % 1000000000};
    return 0;
}

static struct answer solve_trial(const struct trial *t, int threads)
{
    return t->has_factors ? solve_product(&t->s, &t->product, threads) : solve(&t->s, threads);
}

static int next_count(int threads, uint64_t *random)
{
    return threads == 2 ? (int)random_between(random, 3, 16) : 4 * threads;
}

static bool keeps_bits(uint64_t seed)
{
    static const enum kind kinds[] = {BENIGN,      MILD_GROWTH, DECAYING_BAND, STEEP_GROWTH,
                                      ZERO_BLOCKS, DECAY,       SPARSE};
    uint64_t random = seed;
    seed_of_delays = seed;
    static const enum routine_kind routines[] = {FACTORS, SHIFTED, TRIANGLE, TRIANGLE, INDEFINITE};
    const enum routine_kind routine = routines[seed % COUNT(routines)];
    const bool is_lone = seed % 4 == 3;
    const int64_t order =
        is_lone ? random_between(&random, 1650, 1800) : random_between(&random, 800, 1400);
    bool cholesky = false, passed = true;
    const struct variant v = variant_for(routine, random_between(&random, 0, 239), &cholesky);
    const struct precision *p =
        is_lone ? precision_named('d') : &precisions[random_between(&random, 0, 3)];
    struct trial t =
        new_trial(new_system(p, v, order, is_lone ? 1 : random_between(&random, 2, 150), 0),
                  routine, cholesky, kinds[seed % COUNT(kinds)], &random);
    struct answer alone = solve_trial(&t, 1);
    for (int threads = 2; threads <= 64 && passed; threads = next_count(threads, &random)) {
        struct answer shared = solve_trial(&t, threads);
        passed = same_bits(&t.s, &shared, &alone) ||
                 tap_fail("seed %#" PRIx64 " on %d threads", seed, threads);
        free_answer(&shared);
    }
    free_answer(&alone);
    free_trial(&t);
    return passed;
}

static bool equation_keeps_bits(uint64_t seed)
{
    uint64_t random = seed;
    seed_of_delays = seed;
    const struct precision *p = &precisions[seed % PRECISIONS];
    const enum form form = seed % 3 ? RANDOM_FORM : STEEP_FORM;
    struct equation e = {p, new_schur(p, random_between(&random, 190, 300), 0, form, &random)};
    e.b = new_schur(p, random_between(&random, 200, 300), 0, form, &random);
    e.transa = (blatrs_trans)random_between(&random, BLATRS_NO_TRANS, BLATRS_CONJ_TRANS);
    e.transb = (blatrs_trans)random_between(&random, BLATRS_NO_TRANS, BLATRS_CONJ_TRANS);
    e.sign = 1;
    const int64_t count = e.a.order * e.b.order;
    e.c = allocate(count, p->size);
    for (int64_t k = 0; k < count; k++)
        put(p, e.c, k, make_number(random_uniform(&random, -1, 1), 0.5));
    const struct solution alone = solve_equation(&e, 1);
    bool passed = alone.result == BLATRS_OK;
    for (int threads = 2; threads <= 64 && passed; threads = next_count(threads, &random)) {
        const struct solution shared = solve_equation(&e, threads);
        passed = shared.exponent == alone.exponent &&
                 memcmp(shared.x, alone.x, (size_t)(count * p->size)) == 0;
        free(shared.x);
    }
    free(alone.x);
    free_equation(&e);
    return passed || tap_fail("the equation of seed %#" PRIx64, seed);
}

static void *run_seeds(void *passed)
{
    static uint64_t next;
    const uint64_t first = (uint64_t)setting("BLATRS_TEST_SEED", 0) << 32;
    for (int64_t i = 0; i < setting("BLATRS_TEST_SYSTEMS", 48) / 4 + 4 && *(bool *)passed;
         i++, next++)
        *(bool *)passed =
            keeps_bits(first + next) && (next % 3 != 0 || equation_keeps_bits(first + next / 3));
    return NULL;
}

int main(void)
{
    bool by_leader = true, by_borrower = true;
    pthread_t borrower;
    /* ThreadSanitizer starts a thread with the first of ours, whose end the library would await. */
    if (pthread_create(&borrower, NULL, run_seeds, &(bool){false}) || pthread_join(borrower, NULL))
        return EXIT_FAILURE;
    (void)run_seeds(&by_leader);
    const int of_leader = threads_seen;
    tap_ok(by_leader && of_leader >= 8, "the same bits on teams that the caller leads");
    const bool has_run = pthread_create(&borrower, NULL, run_seeds, &by_borrower) == 0 &&
                         pthread_join(borrower, NULL) == 0;
    tap_ok(has_run && by_borrower && threads_seen >= of_leader + 8,
           "and on a pool that it borrows");
    return tap_done();
}
