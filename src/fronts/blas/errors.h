/* How the BLAS reports an illegal argument. It has no INFO, so where the host has no handler this
 * prints, as the BLAS would. */
#ifndef BLATRS_BLAS_ERRORS_H
#define BLATRS_BLAS_ERRORS_H

#include "fronts/lapack/fortran.h"

#include <stdio.h>

/* Those of the reference CBLAS, and of its heirs. */
__attribute__((weak, visibility("default"))) void
cblas_xerbla(blatrs_lapack_int position, const char *routine, const char *format, ...);
__attribute__((weak, visibility("default"))) extern int RowMajorStrg, CBLAS_CallFromC;

static NOINLINE void report_illegal(const char *routine, int position)
{
    if (!tell_xerbla(routine, position))
        (void)fprintf(stderr, "blatrs: argument %d of %s is illegal\n", position, routine);
}

/* `position` is in Fortran's list, and 0 for the layout. The reference CBLAS reports a flag itself,
 * and leaves a size to the Fortran routine, whose XERBLA a program may have replaced. OpenBLAS
 * sends all to XERBLA, and lacks those two variables. */
static NOINLINE void report_illegal_from_c(const char *c_name, const char *fortran_name,
                                           int position, bool is_size, bool by_rows)
{
    if (!cblas_xerbla || !&RowMajorStrg || !&CBLAS_CallFromC) {
        report_illegal(fortran_name, position);
        return;
    }
    RowMajorStrg = by_rows;
    CBLAS_CallFromC = 1;
    if (is_size)
        report_illegal(fortran_name, position);
    else
        cblas_xerbla(position + 1, c_name, "");
    RowMajorStrg = CBLAS_CallFromC = 0;
}

#endif
