#include "api/arguments.h"
#include "host/float_state.h"

int TYPED(solve)(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo, blatrs_trans trans,
                 blatrs_diag diag, int64_t m, int64_t n, const scalar *a, int64_t lda, scalar *b,
                 int64_t ldb, real *scale, int64_t *exponent, const blatrs_options *options)
{
    const bool left = side == BLATRS_LEFT, column_major = layout == BLATRS_COL_MAJOR;
    const int64_t order = left ? m : n, columns = left ? n : m;
    /* If B is empty, nothing else bounds the number of scales. */
    const bool too_many_scales = order == 0 && columns > PTRDIFF_MAX / (int64_t)sizeof *exponent;

    if (!is_layout(layout))
        return -1;
    if (!left && side != BLATRS_RIGHT)
        return -2;
    if (!is_uplo(uplo))
        return -3;
    if (trans != BLATRS_NO_TRANS && trans != BLATRS_TRANS && trans != BLATRS_CONJ_TRANS)
        return -4;
    if (!is_diag(diag))
        return -5;
    if (m < 0 || (too_many_scales && !left))
        return -6;
    if (n < 0 || too_many_scales)
        return -7;
    if (!a && order > 0)
        return -8;
    if (!is_leading_dimension(lda, order, order))
        return -9;
    if (!b && m > 0 && n > 0)
        return -10;
    if (!is_leading_dimension(ldb, column_major ? m : n, column_major ? n : m))
        return -11;
    if (!scale && !exponent && columns > 0)
        return -12;
    if (!are_options(options))
        return -14;

    /* X op(A) = B is op(A)^T X^T = B^T. */
    const struct stored_triangle stored = {layout, uplo, diag, order, a, lda};
    const struct triangle t =
        lower_view(&stored, (trans != BLATRS_NO_TRANS) == left, trans == BLATRS_CONJ_TRANS);
    struct problem problem = problem_of(t, b, ldb, column_major == left, columns);
    problem.scale = scale;
    problem.exponent = exponent;

    const float_state host = enter_default_float_state();
    const int result = TYPED(solve_problem)(&problem, options ? options->threads : 0);
    restore_float_state(&host);
    return result;
}
