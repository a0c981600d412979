/* blatrs_?solve_sylvester */
#include "drivers/sylvester/sylvester.h"

#include "fronts/api/arguments.h"

HOT int TYPED(solve_sylvester)(blatrs_layout layout, blatrs_trans transa, blatrs_trans transb,
                               int sign, int64_t m, int64_t n, const scalar *a, int64_t lda,
                               const scalar *b, int64_t ldb, scalar *c, int64_t ldc, real *scale,
                               int64_t *exponent, const blatrs_options *options)
{
    note_call(__func__);
    const bool by_columns = layout == BLATRS_COL_MAJOR;
    const int illegal = !is_layout(layout)                                                   ? -1
                        : !is_trans(transa)                                                  ? -2
                        : !is_trans(transb)                                                  ? -3
                        : sign != 1 && sign != -1                                            ? -4
                        : m < 0                                                              ? -5
                        : n < 0                                                              ? -6
                        : !a && m > 0                                                        ? -7
                        : !is_leading_dimension(lda, m, m)                                   ? -8
                        : !b && n > 0                                                        ? -9
                        : !is_leading_dimension(ldb, n, n)                                   ? -10
                        : !c && m > 0 && n > 0                                               ? -11
                        : !is_leading_dimension(ldc, by_columns ? m : n, by_columns ? n : m) ? -12
                        : !scale && !exponent                                                ? -13
                        : !are_options(options)                                              ? -15
                                                                                             : 0;
    if (illegal)
        return illegal;
    int result = BLATRS_OK;
    int64_t found = 0;
    const struct caller caller = enter_library(options);
    if (m > 0 && n > 0) {
        const struct stored_triangle of_a = {layout, BLATRS_UPPER, BLATRS_NON_UNIT, m, a,
                                             lda,    DENSE};
        const struct stored_triangle of_b = {layout, BLATRS_UPPER, BLATRS_NON_UNIT, n, b,
                                             ldb,    DENSE};
        struct sylvester s;
        pose_sylvester(&s, &of_a, transa, &of_b, transb, sign, c, ldc);
        result = TYPED(solve_equation)(&s, &caller);
        found = s.exponent;
    }
    if (result != BLATRS_NO_MEMORY)
        TYPED(report_one_exponent)(scale, exponent, found);
    leave_library(&caller);
    return result;
}
