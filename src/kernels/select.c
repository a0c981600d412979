#include "kernels/select.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define NAME_OF(name, runs) #name,
#define TEST_OF(name, runs) runs,

static const char *const names[] = {EACH_INSTRUCTION_SET(NAME_OF)};
enum { SETS = sizeof names / sizeof *names, UNCHOSEN = -1 };

/* The place of an instruction set, plus SETS if BLIS is to run its own kernels. */
static NOINLINE int choose(const char *wanted)
{
#if defined(__x86_64__)
    __builtin_cpu_init();
#endif
    const bool runs[SETS] = {EACH_INSTRUCTION_SET(TEST_OF)};
    int best = 0;
    while (!runs[best])
        best++;
    if (CONTEXT_INTERFACE == CONTEXT_UNKNOWN || (wanted && strcmp(wanted, "blis") == 0))
        return best + SETS;
    for (int set = best; wanted && set < SETS; set++)
        if (runs[set] && strcmp(wanted, names[set]) == 0)
            return set;
    return best;
}

struct kernel_set blatrs_kernel_set(void)
{
    /* Threads that race to the first call all store the same number. */
    static atomic_int chosen = UNCHOSEN;
    int choice = atomic_load_explicit(&chosen, memory_order_relaxed);
    if (choice == UNCHOSEN) {
        choice = choose(getenv("BLATRS_KERNEL"));
        atomic_store_explicit(&chosen, choice, memory_order_relaxed);
    }
    return (struct kernel_set){choice < SETS ? choice : choice - SETS, choice < SETS};
}

const char *blatrs_kernel_set_name(void)
{
    const struct kernel_set set = blatrs_kernel_set();
    return set.own_gemm ? names[set.instruction_set] : "blis";
}
