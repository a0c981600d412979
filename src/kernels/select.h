/* The choice of a kernel set, made once for all precisions. */
#ifndef BLATRS_SELECT_H
#define BLATRS_SELECT_H

#include "common.h"

enum instruction_set { ISA_PORTABLE, ISA_AVX2, ISA_AVX512 };

struct kernel_set {
    const char *name;
    enum instruction_set isa;
    bool own_gemm; /* BLIS runs our microkernel, and not the one that it chose */
};

const struct kernel_set *blatrs_kernel_set(void);

#endif
