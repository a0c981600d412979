/* Hosts with traps, flush-to-zero or another rounding mode. */
#include "config.h"

#include "../support/tap.h"
#include "../support/workload.h"

#include <fenv.h>
#include <omp.h>
#ifdef __x86_64__
#include <pmmintrin.h>
#endif

/* A team of two keeps its worker, whereas libgomp retires those that a smaller team leaves out. */
enum { SERIOUS = FE_OVERFLOW | FE_INVALID | FE_DIVBYZERO, TEAM = 2 };
enum mode { PLAIN, TRAPS, FLUSH, UPWARD, TOWARD_ZERO, MODES };
enum timing { WORKERS_LATER, WORKERS_FIRST, WORKERS_ALONE, TIMINGS };

/* The control register, without its flags. */
static uint64_t control_bits(void)
{
#if defined(__x86_64__)
    return _mm_getcsr() & ~(unsigned)_MM_EXCEPT_MASK;
#elif defined(__aarch64__)
    uint64_t bits;
    __asm__ volatile("mrs %0, fpcr" : "=r"(bits));
    return bits;
#else
    return (uint64_t)fegetround() << 32 | (uint32_t)fegetexcept();
#endif
}

/* Returns false if this machine has no such mode. */
static bool enter(enum mode mode)
{
    const uint64_t before = control_bits();
    (void)feclearexcept(FE_ALL_EXCEPT);
#if defined(__GLIBC__)
    if (mode == TRAPS)
        (void)feenableexcept(SERIOUS);
#elif defined(__x86_64__)
    if (mode == TRAPS)
        _mm_setcsr(_mm_getcsr() &
                   ~(unsigned)(_MM_MASK_OVERFLOW | _MM_MASK_INVALID | _MM_MASK_DIV_ZERO));
#endif
    if (mode == UPWARD || mode == TOWARD_ZERO)
        (void)fesetround(mode == UPWARD ? FE_UPWARD : FE_TOWARDZERO);
#if defined(__x86_64__)
    if (mode == FLUSH)
        _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#elif defined(__aarch64__)
    if (mode == FLUSH)
        __asm__ volatile("msr fpcr, %0" : : "r"(before | 1 << 24));
#endif
    return mode == PLAIN || control_bits() != before;
}

static void read_team(uint64_t state[TEAM])
{
#pragma omp parallel num_threads(TEAM)
    state[omp_get_thread_num()] = control_bits() << 8 ^ (uint64_t)fetestexcept(SERIOUS);
}

static bool check(int which)
{
    const enum mode mode = (enum mode)(which / TIMINGS);
    const enum timing timing = (enum timing)(which % TIMINGS);
    uint64_t before[TEAM] = {0}, after[TEAM] = {0};
    omp_set_num_threads(TEAM);
    (void)feclearexcept(FE_ALL_EXCEPT);
    if (timing == WORKERS_FIRST)
        read_team(before);
    (void)enter(mode);
    if (timing == WORKERS_ALONE) {
        read_team(before);
        (void)fesetenv(FE_DFL_ENV);
    }
    if (timing != WORKERS_LATER)
        read_team(before);

    const uint64_t control = control_bits();
    if (!gives_plain_bits(0))
        return false;
    if (control_bits() != control || fetestexcept(SERIOUS))
        return tap_fail("the caller's state changed");
    read_team(after);
    for (int i = 0; i < TEAM; i++)
        if (after[i] != (timing == WORKERS_LATER ? control << 8 : before[i]))
            return tap_fail("the state of worker %d changed", i);
    return true;
}

static bool keeps_flags(int flags)
{
    volatile double zero = 0, huge = 0x1p1000;
    zero = 1 / zero + huge * huge + zero / zero;
    return gives_plain_bits(1) && fetestexcept(flags) == flags;
}

int main(void)
{
    static const char *const modes[] = {"the default state", "traps", "flush-to-zero",
                                        "rounding upward", "rounding toward zero"};
    static const char *const timings[] = {"before workers exist", "after workers exist",
                                          "in the workers alone"};
    (void)plain_hash();
    for (int mode = PLAIN; mode < MODES; mode++) {
        const bool exists = enter((enum mode)mode);
        (void)fesetenv(FE_DFL_ENV);
        for (int timing = 0; timing < (mode == PLAIN ? 1 : TIMINGS); timing++) {
            if (exists)
                tap_ok(passes_in_child(check, mode * TIMINGS + timing), "%s, %s", modes[mode],
                       timings[timing]);
            else
                tap_skip(modes[mode], "this machine has no such mode");
        }
    }
    tap_ok(passes_in_child(keeps_flags, SERIOUS), "the caller's own flags stay raised");
    return tap_done();
}
