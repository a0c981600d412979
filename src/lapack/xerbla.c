#include "lapack/support.h"

#include <string.h>

/* Weak, so that the drop-in loads with no LAPACK at all. */
__attribute__((weak, visibility("default"))) void xerbla_(const char *routine,
                                                          const int32_t *position, size_t length);
__attribute__((weak, visibility("default"))) void
xerbla_64_(const char *routine, const int64_t *position, size_t length);

void blatrs_report_illegal(const char *routine, int position, enum integer_width width)
{
    if (width == INTEGER_64 && xerbla_64_)
        xerbla_64_(routine, &(int64_t){position}, strlen(routine));
    else if (xerbla_)
        xerbla_(routine, &(int32_t){position}, strlen(routine));
}
