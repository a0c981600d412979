#include "kernels/blis/module.h"

gemm_function blatrs_sgemm, blatrs_dgemm;
gemm_function *const blatrs_gemms[2] = {blatrs_sgemm, blatrs_dgemm};
