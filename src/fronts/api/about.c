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
#define ILLEGAL(position) "argument " #position " is illegal"
    static const char *const illegal[] = {
        ILLEGAL(1),  ILLEGAL(2),  ILLEGAL(3),  ILLEGAL(4),  ILLEGAL(5),  ILLEGAL(6),
        ILLEGAL(7),  ILLEGAL(8),  ILLEGAL(9),  ILLEGAL(10), ILLEGAL(11), ILLEGAL(12),
        ILLEGAL(13), ILLEGAL(14), ILLEGAL(15), ILLEGAL(16), ILLEGAL(17)};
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
