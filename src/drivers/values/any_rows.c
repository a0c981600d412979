/* Indefinite factors whose interchanges reach back. No factorization leaves those, but SciPy 1.10
 * and its like give ?SYCON lower factors as upper ones. LAPACK then estimates some other operator,
 * and their solve goes on. So the drop-ins apply that operator as LAPACK does, with no care. */
#include "drivers/values/nonfinite.h"
#include "solve/finish.h"

/* LAPACK's RCOND is 0 only for a zero pivot of order 1. It divides a larger one by its off-diagonal
 * entry, and so has NaN where that is zero. */
static int result_of_pivots(const struct indefinite *f)
{
    int result = BLATRS_OK;
    for (struct pivot_rows pivot = {0}; pivot.end < f->order && result != BLATRS_SINGULAR;) {
        pivot = pivot_from(f, pivot.end);
        if (is_zero(const_entry(f->l, pivot.end - 1, pivot.first)))
            result = is_2x2(pivot) ? BLATRS_NONFINITE : BLATRS_SINGULAR;
    }
    return result;
}

int TYPED(solve_with_any_rows)(const struct problem *p, const struct caller *caller)
{
    (void)caller;
    const struct indefinite f = indefinite_of(p->factor);
    const int result = p->goal == DIRECTION ? result_of_pivots(&f) : BLATRS_OK;
    if (result != BLATRS_OK)
        return result;
    for (int64_t column = 0; column < p->columns; column++) {
        const struct block b = block_from(p->b, 0, column);
        (void)chosen_solve_indefinite_literally()(p->factor, &b);
        if (p->goal == DIRECTION && !is_finite_column(b, order_of(p)))
            return BLATRS_NONFINITE;
    }
    finish_plain(p, PIVOTS, 0, p->columns);
    return BLATRS_OK;
}
