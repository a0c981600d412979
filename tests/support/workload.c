#include "config.h"

#include "workload.h"

#include "generate.h"
#include "latrs.h"
#include "random.h"
#include "tap.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SECONDS_TO_HANG = 200 };

static const struct shape {
    int order, columns;
    enum kind kind;
} shapes[WORKLOAD_SHAPES] = {{300, 452, MILD_GROWTH}, {810, 3, MILD_GROWTH},
                             {810, 1, BENIGN},        {256, 25, DECAY},
                             {70, 9, WHOLE_RANGE},    {37, 1, UNIFORMLY_EXTREME},
                             {90, 5, STEEP_GROWTH},   {33, 2, ZERO_PIVOTS}};

/* The scale makes some entries of the factors subnormal, or their inverse overflow. */
static struct factors random_factors(const struct precision *p, enum factorisation kind,
                                     uint64_t *random)
{
    struct factors f =
        new_factors(p, kind, (int)random_between(random, 0, 7), kind == LU ? 420 : 70, 0);
    const int64_t level = kind == CHOLESKY ? p->lowest / 2 + 8 : p->lowest + p->digits;
    for (int64_t i = 0; i < f.order; i++) {
        for (int64_t j = 0; j < f.order; j++) {
            const number value =
                i == j ? 1 : make_number(random_gaussian(random), 1) / (long double)f.order;
            set_factor_entry(&f, i, j, kind == LU && i > j ? value : scaled_number(value, level));
        }
    }
    put_real(p, f.anorm, 0, scaled(3, p->lowest + 20));
    return f;
}

const struct workload *the_workload(void)
{
    static struct workload w;
    uint64_t random = 1;
    if (w.systems[0].p)
        return &w;
    for (int i = 0; i < COUNT(w.systems); i++) {
        const struct shape *shape = &shapes[i / PRECISIONS];
        w.systems[i] =
            new_system(&precisions[i % PRECISIONS], lapack_variant((i + i / PRECISIONS) % 6),
                       shape->order, shape->columns, 0);
        generate(&w.systems[i], shape->kind, &random);
    }
    for (int i = 0; i < COUNT(w.factors); i++)
        w.factors[i] = random_factors(&precisions[i % PRECISIONS],
                                      (enum factorisation)(i / PRECISIONS), &random);
    return &w;
}

/* Each step is one to one, so a single changed word always changes the hash. */
static void absorb(uint64_t *hash, const void *data, int64_t bytes)
{
    uint64_t state = *hash;
    for (int64_t i = 0; i < bytes; i += 4) {
        uint32_t word;
        memcpy(&word, (const char *)data + i, sizeof word);
        state = (state ^ word) * UINT64_C(0x100000001b3);
    }
    *hash = state;
}

static void absorb_answer(uint64_t *hash, const struct system *s, struct answer answer)
{
    absorb(hash, &answer.result, sizeof answer.result);
    absorb(hash, answer.x, s->b_count * s->p->size);
    absorb(hash, answer.scale, s->columns * s->p->real_size);
    absorb(hash, answer.exponent, s->columns * (int64_t)sizeof *answer.exponent);
    free_answer(&answer);
}

uint64_t run_workload(const struct workload *w, int threads)
{
    uint64_t hash = 1;
    for (const struct system *s = w->systems; s < w->systems + COUNT(w->systems); s++) {
        absorb_answer(&hash, s, solve(s, threads));
        void *cnorm = allocate(s->order, s->p->real_size);
        for (enum routine r = LATRS; r < ROUTINES; r++)
            if (s->order < 100 || r == LATRS3)
                absorb_answer(&hash, s, solve_by_latrs(s, r, cnorm));
        absorb(&hash, cnorm, s->order * s->p->real_size);
        free(cnorm);
    }
    for (const struct factors *f = w->factors; f < w->factors + COUNT(w->factors); f++) {
        double rcond;
        const int result = estimate_rcond(f, &rcond, &(blatrs_options){.threads = threads});
        absorb(&hash, &result, sizeof result);
        absorb(&hash, &rcond, f->p->real_size);
    }
    return hash;
}

bool passes_in_child(bool (*check)(int), int argument)
{
    int status = -1;
    const pid_t child = fork();
    if (child == 0) {
        const char *emulator = getenv("TEST_RUNNER");
        alarm(SECONDS_TO_HANG * (emulator && *emulator ? 20 : 1));
        _exit(check(argument) ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    if (child > 0)
        waitpid(child, &status, 0);
    return status == 0 || (WIFSIGNALED(status) && tap_fail("signal %d", WTERMSIG(status)));
}

static uint64_t *shared_hash;

static bool record_hash(int threads)
{
    *shared_hash = run_workload(the_workload(), threads);
    return true;
}

uint64_t plain_hash(void)
{
    if (!shared_hash) {
        (void)the_workload();
        shared_hash = mmap(NULL, sizeof *shared_hash, PROT_READ | PROT_WRITE,
                           MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        if (shared_hash == MAP_FAILED || !passes_in_child(record_hash, 1))
            exit(EXIT_FAILURE);
    }
    return *shared_hash;
}

bool gives_plain_bits(int threads)
{
    return run_workload(the_workload(), threads) == plain_hash() ||
           tap_fail("other bits than in a plain host, with threads = %d", threads);
}
