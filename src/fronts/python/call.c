/* From a call's arrays to the native routine of their precision. */
#include "fronts/python/call.h"

#include "drivers/values/nonfinite.h"

#if PARTS == 2
int64_t REAL_TYPED(first_nonfinite_row)(struct const_block x, int64_t rows);
#endif

static bool is_finite_run(const real *at, int64_t reals)
{
    return REAL_TYPED(first_nonfinite_row)((struct const_block){at, 1, 1}, reals) == reals;
}

static bool is_finite_operand(const struct call *call, const struct operand *o)
{
    const bool by_rows = call->layout == BLATRS_ROW_MAJOR;
    int64_t length = by_rows ? o->columns : o->rows, lines = by_rows ? o->rows : o->columns;
    int64_t count = o->stride == 0 ? 1 : call->count;
    if (o->leading == length) {
        length *= lines;
        lines = 1;
    }
    if (lines == 1 && o->stride == length) {
        length *= count;
        count = 1;
    }
    for (int64_t k = 0; k < count; k++)
        for (int64_t line = 0; line < lines; line++)
            if (!is_finite_run((const real *)o->at + (k * o->stride + line * o->leading) * o->parts,
                               length * o->parts))
                return false;
    return true;
}

static NOINLINE int64_t find_fault(const struct call *call, operand_set unseen, bool checks_finite)
{
    const struct operand *a = &call->of[MATRIX], *x = &call->of[X];
    for (int i = 0; i <= X && checks_finite; i++)
        if (call->of[i].at && (unseen >> i & 1) && !(i == OTHER && has_pivots(call->routine)) &&
            !(i == X && is_estimator(call->routine)) && !is_finite_operand(call, &call->of[i]))
            return INPUT_NOT_FINITE;
    const bool is_band = call->routine == SOLVE_BANDED;
    if ((call->routine != SOLVE && !is_band) || call->diag == BLATRS_UNIT || x->columns == 0 ||
        !(unseen >> MATRIX & 1))
        return 0;
    const int64_t first = is_band && call->uplo == BLATRS_UPPER ? a->rows - 1 : 0,
                  step = a->leading + !is_band;
    for (int64_t k = 0; k < (a->stride == 0 ? 1 : call->count); k++)
        for (int64_t i = 0; i < a->columns; i++)
            if (is_zero((const real *)a->at + (k * a->stride + first + i * step) * PARTS))
                return ZERO_PIVOT + i;
    return 0;
}

static int64_t examine(const struct call *call, operand_set unseen, bool checks_finite)
{
    const struct caller caller = enter_library(NULL);
    const int64_t fault = find_fault(call, unseen, checks_finite);
    leave_library(&caller);
    return fault;
}

#if PARTS == 2
#define HERMITIAN_FORM(name) TYPED(he##name)
#else
#define HERMITIAN_FORM(name) TYPED(sy##name)
#endif

/* The arguments that most routines share. */
#define A (const scalar *)a.at, a.leading
#define PIVOTS (const int32_t *)other.at
#define DIAGONAL(which) (const scalar *)c->of[which].at
#define DIAGONALS DIAGONAL(BELOW), DIAGONAL(MATRIX), DIAGONAL(ABOVE), DIAGONAL(FAR_ABOVE), PIVOTS
#define SIDES (void *)x.at, x.leading, NULL, (int64_t *)e.at, NULL
#define ALL_SIDES (scalar *)x.at, x.leading, x.stride, c->count, NULL, (int64_t *)e.at, NULL, NULL
#define NORM_AND_RCOND *(const real *)x.at, (real *)x.at, NULL

static int run_one(const struct call *c, struct operand a, struct operand other, struct operand x,
                   struct operand e)
{
    const int64_t n = a.columns, nrhs = x.columns, kd = a.rows - 1, ku = kd - 2 * c->kl;
    const blatrs_norm norm = c->trans == BLATRS_NO_TRANS ? BLATRS_NORM_ONE : BLATRS_NORM_INF;
    switch (c->routine) {
    case SOLVE:
        return TYPED(solve)(c->layout, BLATRS_LEFT, c->uplo, c->trans, c->diag, n, nrhs, A, SIDES);
    case GETRS:
        return TYPED(getrs)(c->layout, c->trans, n, nrhs, A, PIVOTS, SIDES);
    case POTRS:
        return TYPED(potrs)(c->layout, c->uplo, n, nrhs, A, SIDES);
    case SYTRS:
    case HETRS:
        return (c->routine == SYTRS ? TYPED(sytrs) : HERMITIAN_FORM(trs))(c->layout, c->uplo, n,
                                                                          nrhs, A, PIVOTS, SIDES);
    case SOLVE_SHIFTED:
        return TYPED(solve_shifted)(c->layout, BLATRS_LEFT, c->uplo, c->trans, n, nrhs, A,
                                    (const scalar *)other.at, SIDES);
    case SOLVE_SYLVESTER:
        return TYPED(solve_sylvester)(c->layout, c->trans, c->other_trans, c->sign, n, nrhs, A,
                                      (const scalar *)other.at, other.leading, SIDES);
#if PARTS == 1
    case SOLVE_SCHUR:
        return TYPED(solve_schur)(c->layout, c->trans, n, nrhs, A, (const void *)other.at, SIDES);
#endif
    case GTTRS:
        return TYPED(gttrs)(c->layout, c->trans, n, nrhs, DIAGONALS, SIDES);
    case PTTRS:
        return TYPED(pttrs)(c->layout, c->uplo, n, nrhs, (const real *)a.at, DIAGONAL(BELOW),
                            SIDES);
    case GTCON:
        return TYPED(gtcon)(norm, n, DIAGONALS, NORM_AND_RCOND);
    case SOLVE_BANDED:
        return TYPED(solve_banded)(c->uplo, c->trans, c->diag, n, kd, nrhs, A, SIDES);
    case GBTRS:
        return TYPED(gbtrs)(c->trans, n, c->kl, ku, nrhs, A, PIVOTS, SIDES);
    case PBTRS:
        return TYPED(pbtrs)(c->uplo, n, kd, nrhs, A, SIDES);
    case TBCON:
        return TYPED(tbcon)(norm, c->uplo, c->diag, n, kd, A, (real *)x.at, NULL);
    case GBCON:
        return TYPED(gbcon)(norm, n, c->kl, ku, A, PIVOTS, NORM_AND_RCOND);
    case PBCON:
        return TYPED(pbcon)(c->uplo, n, kd, A, NORM_AND_RCOND);
    case TRCON:
        return TYPED(trcon)(c->layout, norm, c->uplo, c->diag, n, A, (real *)x.at, NULL);
    case GECON:
        return TYPED(gecon)(c->layout, norm, n, A, NORM_AND_RCOND);
    case POCON:
        return TYPED(pocon)(c->layout, c->uplo, n, A, NORM_AND_RCOND);
    default:
        return (c->routine == SYCON ? TYPED(sycon) : HERMITIAN_FORM(con))(c->layout, c->uplo, n, A,
                                                                          PIVOTS, NORM_AND_RCOND);
    }
}

static int run_stack(const struct call *c, struct operand a, struct operand other, struct operand x,
                     struct operand e)
{
    const int64_t n = a.columns, nrhs = x.columns;
    return c->routine == SOLVE ? TYPED(solve_batch)(c->layout, BLATRS_LEFT, c->uplo, c->trans,
                                                    c->diag, n, nrhs, A, a.stride, ALL_SIDES)
           : c->routine == GETRS
               ? TYPED(getrs_batch)(c->layout, c->trans, n, nrhs, A, a.stride, PIVOTS, other.stride,
                                    ALL_SIDES)
               : TYPED(potrs_batch)(c->layout, c->uplo, n, nrhs, A, a.stride, ALL_SIDES);
}

static int run_call(const struct call *c)
{
    return (c->is_stack && c->routine <= POTRS ? run_stack : run_one)(
        c, c->of[MATRIX], c->of[OTHER], c->of[X], c->of[EXPONENT]);
}

const struct precision TYPED(for_python) = {examine, run_call};
