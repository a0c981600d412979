/* How the BLAS reports an illegal argument. It has no INFO, so where the host has no handler this
 * prints, as the BLAS would. */
#ifndef BLATRS_BLAS_ERRORS_H
#define BLATRS_BLAS_ERRORS_H

#include "fronts/lapack/fortran.h"

#include <stdio.h>

/* Those of the reference CBLAS, and of its heirs. */
OPTIONAL void cblas_xerbla(blatrs_lapack_int position, const char *routine, const char *format,
                           ...);
OPTIONAL void cblas_xerbla_64(int64_t position, const char *routine, const char *format, ...);
OPTIONAL extern int RowMajorStrg, CBLAS_CallFromC;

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
    int *order_flag = IF_LINKED(RowMajorStrg), *from_c = IF_LINKED(CBLAS_CallFromC);
#ifdef VARIANT_suffixed
    const bool has_wide_handler = IF_LINKED(cblas_xerbla_64);
#else
    const bool has_wide_handler = false;
#endif
    if (!(has_wide_handler || IF_LINKED(cblas_xerbla)) || !order_flag || !from_c) {
        report_illegal(fortran_name, position);
        return;
    }
    *order_flag = by_rows;
    *from_c = 1;
    if (is_size)
        report_illegal(fortran_name, position);
    else if (has_wide_handler)
        IF_LINKED(cblas_xerbla_64)(position + 1, c_name, "");
    else
        IF_LINKED(cblas_xerbla)(position + 1, c_name, "");
    *order_flag = *from_c = 0;
}

#endif
