/* What the drop-in needs whatever the precision. */
#ifndef BLATRS_LAPACK_SUPPORT_H
#define BLATRS_LAPACK_SUPPORT_H

#include "common.h"

enum integer_width { INTEGER_32, INTEGER_64 };

/* Calls the host's XERBLA, if it has one. */
void blatrs_report_illegal(const char *routine, int position, enum integer_width width);

/* Static room for `count` exponents, for a solve that must finish when nothing can be allocated.
 * It returns null after a short wait if another thread has it, or if it is too small: the caller
 * should then try to allocate again. */
double *blatrs_borrow_reserve(int64_t count);
void blatrs_return_reserve(void);

#endif
