/* The choice of a kernel set, made once for all precisions. */
#ifndef BLATRS_SELECT_H
#define BLATRS_SELECT_H

#include "base/common.h"

#include <stdatomic.h>

/* In order of preference, each with the test of whether this CPU runs it. */
#if defined(ONLY_SET)
#define APPLY(macro, ...) macro(__VA_ARGS__)
#define EACH_INSTRUCTION_SET(with, ...) APPLY(with, ONLY_SET, true, __VA_ARGS__)
#elif defined(__x86_64__)
#define RUNS_AVX512 (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
#define RUNS_AVX2 (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#define EACH_INSTRUCTION_SET(with, ...)                                       \
    with(avx512, RUNS_AVX512, __VA_ARGS__) with(avx2, RUNS_AVX2, __VA_ARGS__) \
        with(portable, true, __VA_ARGS__)
#elif defined(__aarch64__)
#define EACH_INSTRUCTION_SET(with, ...) \
    with(neon, true, __VA_ARGS__) with(portable, true, __VA_ARGS__)
#else
#define EACH_INSTRUCTION_SET(with, ...) with(portable, true, __VA_ARGS__)
#endif

/* A source that is compiled for each instruction set defines FOR_THIS_SET(name). Its header has
 * ONE_FOR_EACH_SET(type, name), which makes chosen_name() point to the one that is in use. */
#define FOR_THIS_SET(name) JOIN(TYPED(name), _, ISA_NAME)
/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type */
#define DECLARE_IN_SET(set, runs, type, name) extern type TYPED(name##_##set);
#define ADDRESS_IN_SET(set, runs, name) &TYPED(name##_##set),
#define ONE_FOR_EACH_SET(type, name)                                             \
    EACH_INSTRUCTION_SET(DECLARE_IN_SET, type, name)                             \
    INLINE type *chosen_##name(void)                                             \
    {                                                                            \
        static type *const all[] = {EACH_INSTRUCTION_SET(ADDRESS_IN_SET, name)}; \
        return all[blatrs_kernel_set().instruction_set];                         \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

struct kernel_set {
    int instruction_set; /* its place in that order */
    bool own_gemm;       /* BLIS runs our microkernel, and not the one that it chose */
};

/* Twice the place of the instruction set, plus 1 for our own gemm; or -1 before the first call. */
extern atomic_int blatrs_kernel_choice;
int blatrs_choose_kernels(void);

INLINE struct kernel_set blatrs_kernel_set(void)
{
    int choice = atomic_load_explicit(&blatrs_kernel_choice, memory_order_relaxed);
    if (__builtin_expect(choice < 0, 0))
        choice = blatrs_choose_kernels();
    return (struct kernel_set){choice >> 1, choice & 1};
}

const char *blatrs_kernel_set_name(void);

#endif
