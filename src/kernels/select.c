#include "kernels/select.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* In order of preference. The last row runs everywhere. */
static const struct kernel_set kernel_sets[] = {
    {"avx512", ISA_AVX512, true}, {"avx2", ISA_AVX2, true},  {"portable", ISA_PORTABLE, true},
    {"blis", ISA_AVX512, false},  {"blis", ISA_AVX2, false}, {"blis", ISA_PORTABLE, false},
};

static bool cpu_runs(enum instruction_set isa)
{
#if HAVE_X86_KERNELS
    __builtin_cpu_init();
    if (isa == ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (isa == ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return isa == ISA_PORTABLE;
}

static const struct kernel_set *choose(const char *wanted)
{
    const bool blis_takes_kernels = CONTEXT_INTERFACE != CONTEXT_UNKNOWN;
    const struct kernel_set *best = NULL;
    for (size_t i = 0; i < sizeof kernel_sets / sizeof *kernel_sets; i++) {
        const struct kernel_set *set = &kernel_sets[i];
        if (!cpu_runs(set->isa) || (set->own_gemm && !blis_takes_kernels))
            continue;
        if (wanted && strcmp(wanted, set->name) == 0)
            return set;
        if (!best)
            best = set;
    }
    return best;
}

const struct kernel_set *blatrs_kernel_set(void)
{
    /* Threads that race to the first call all store the same pointer to a constant. */
    static const struct kernel_set *_Atomic chosen;
    const struct kernel_set *set = atomic_load_explicit(&chosen, memory_order_relaxed);
    if (!set) {
        set = choose(getenv("BLATRS_KERNEL"));
        atomic_store_explicit(&chosen, set, memory_order_relaxed);
    }
    return set;
}
