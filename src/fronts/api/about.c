#include "kernels/select.h"

const char *blatrs_version(void)
{
    return BLATRS_VERSION_STRING;
}

const char *blatrs_kernel_name(void)
{
    return blatrs_kernel_set_name();
}

const char *blatrs_strerror(int result)
{
    static const char *const illegal[] = {
        "argument 1 is illegal",  "argument 2 is illegal",  "argument 3 is illegal",
        "argument 4 is illegal",  "argument 5 is illegal",  "argument 6 is illegal",
        "argument 7 is illegal",  "argument 8 is illegal",  "argument 9 is illegal",
        "argument 10 is illegal", "argument 11 is illegal", "argument 12 is illegal",
        "argument 13 is illegal", "argument 14 is illegal", "argument 15 is illegal",
        "argument 16 is illegal", "argument 17 is illegal"};
    switch (result) {
    case BLATRS_OK:
        return "success";
    case BLATRS_SINGULAR:
        return "the matrix is singular";
    case BLATRS_NONFINITE:
        return "the input holds a NaN or an infinity";
    case BLATRS_NO_MEMORY:
        return "not enough memory";
    case BLATRS_MPI_FAILED:
        return "a call of MPI failed";
    default:
        return result < 0 && result >= -(int)(sizeof illegal / sizeof *illegal)
                   ? illegal[-result - 1]
                   : "unknown result";
    }
}
