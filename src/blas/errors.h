/* How the BLAS reports an illegal argument. It has no INFO, so where the host has no handler this
 * prints, as the BLAS would. */
#ifndef BLATRS_BLAS_ERRORS_H
#define BLATRS_BLAS_ERRORS_H

#include "lapack/fortran.h"

#include <stdio.h>

/* Those of the reference CBLAS, and of its heirs. */
__attribute__((weak, visibility("default"))) void
cblas_xerbla(blatrs_lapack_int position, const char *routine, const char *format, ...);
__attribute__((weak, visibility("default"))) extern int RowMajorStrg;

static NOINLINE void report_illegal(const char *routine, int position)
{
    integer unused;
    if (has_xerbla())
        (void)accept(routine, position, &unused);
    else
        (void)fprintf(stderr, "blatrs: argument %d of %s is illegal\n", position, routine);
}

/* While RowMajorStrg is set, the reference handler exchanges the positions of M and N. OpenBLAS has
 * no such flag, and does not call its cblas_xerbla, which ends the process. */
static NOINLINE void report_illegal_to_cblas(const char *routine, int position, int position_of_m)
{
    if (!cblas_xerbla || !&RowMajorStrg) {
        report_illegal(routine, position);
        return;
    }
    if (RowMajorStrg && position_of_m > 0 && position - position_of_m >= 0 &&
        position - position_of_m <= 1)
        position = 2 * position_of_m + 1 - position;
    cblas_xerbla(position, routine, "");
}

#endif
