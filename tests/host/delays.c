/* Threads that are held up at random must hand their work over as usual. The library's clock is
 * ours, and hardly runs, so that it never takes the cores for crowded and makes its teams smaller.
 */
#include "../support/random.h"
#include "../support/tap.h"
#include "../support/trial.h"

#include <inttypes.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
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

static bool keeps_bits(uint64_t seed)
{
    static const enum kind kinds[] = {BENIGN,      MILD_GROWTH, DECAYING_BAND, STEEP_GROWTH,
                                      ZERO_BLOCKS, DECAY,       SPARSE};
    uint64_t random = seed_of_delays = seed;
    const enum routine_kind routine = seed % 5 == 0 ? FACTORS : seed % 5 == 1 ? SHIFTED : TRIANGLE;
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
    for (int threads = 2; threads <= 64 && passed;
         threads = threads == 2 ? (int)random_between(&random, 3, 16) : 4 * threads) {
        struct answer shared = solve_trial(&t, threads);
        passed = same_bits(&t.s, &shared, &alone) ||
                 tap_fail("seed %#" PRIx64 " on %d threads", seed, threads);
        free_answer(&shared);
    }
    free_answer(&alone);
    free_trial(&t);
    return passed;
}

static void *run_seeds(void *passed)
{
    static uint64_t next;
    const uint64_t first = (uint64_t)setting("BLATRS_TEST_SEED", 0) << 32;
    for (int64_t i = 0; i < setting("BLATRS_TEST_SYSTEMS", 48) / 4 + 4 && *(bool *)passed; i++)
        *(bool *)passed = keeps_bits(first + next++);
    return NULL;
}

int main(void)
{
    bool by_leader = true, by_borrower = true;
    pthread_t borrower;
    (void)run_seeds(&by_leader);
    const int of_leader = threads_seen;
    tap_ok(by_leader && of_leader >= 8, "the same bits on teams that the caller leads");
    const bool has_run = pthread_create(&borrower, NULL, run_seeds, &by_borrower) == 0 &&
                         pthread_join(borrower, NULL) == 0;
    tap_ok(has_run && by_borrower && threads_seen >= of_leader + 8,
           "and on a pool that it borrows");
    return tap_done();
}
