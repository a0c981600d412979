/* The choice of a kernel set, made once for all precisions. */
#ifndef BLATRS_SELECT_H
#define BLATRS_SELECT_H

#include "core/common.h"

/* In order of preference, each with the test of whether this CPU runs it. */
#if defined(EMULATED_AVX512) /* for tests */
#define EACH_INSTRUCTION_SET(with) with(avx512, true) with(avx2, true) with(portable, true)
#elif defined(__x86_64__)
#define EACH_INSTRUCTION_SET(with)                                                        \
    with(avx512, __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) \
        with(avx2, __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))       \
            with(portable, true)
#elif defined(__aarch64__)
#define EACH_INSTRUCTION_SET(with) with(neon, true) with(portable, true)
#else
#define EACH_INSTRUCTION_SET(with) with(portable, true)
#endif

struct kernel_set {
    int instruction_set; /* its place in that order */
    bool own_gemm;       /* BLIS runs our microkernel, and not the one that it chose */
};

struct kernel_set blatrs_kernel_set(void);
const char *blatrs_kernel_set_name(void);

#endif
