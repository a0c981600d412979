#include "kernels/select.h"

#include <stdlib.h>
#include <string.h>

#define NAME_OF(name, ...) #name,
#define TEST_OF(name, runs, ...) runs,

static const char *const names[] = {EACH_INSTRUCTION_SET(NAME_OF, )};
enum { SETS = sizeof names / sizeof *names };

atomic_int blatrs_kernel_choice = -1;

static int choose(const char *wanted)
{
#if defined(__x86_64__)
    __builtin_cpu_init();
#endif
    const bool runs[SETS] = {EACH_INSTRUCTION_SET(TEST_OF, )};
    int best = 0;
    while (!runs[best])
        best++;
    if (CONTEXT_INTERFACE == CONTEXT_UNKNOWN || (wanted && strcmp(wanted, "blis") == 0))
        return 2 * best;
    for (int set = best; wanted && set < SETS; set++)
        if (runs[set] && strcmp(wanted, names[set]) == 0)
            return 2 * set + 1;
    return 2 * best + 1;
}

/* Threads that race to the first call all store the same number. */
int blatrs_choose_kernels(void)
{
    const int choice = choose(getenv("BLATRS_KERNEL"));
    atomic_store_explicit(&blatrs_kernel_choice, choice, memory_order_relaxed);
    return choice;
}

const char *blatrs_kernel_set_name(void)
{
    const struct kernel_set set = blatrs_kernel_set();
    return set.own_gemm ? names[set.instruction_set] : "blis";
}
