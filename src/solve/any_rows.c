/* Indefinite factors whose interchanges reach back. No factorization leaves those, but SciPy 1.10
 * and its like give ?SYCON lower factors as upper ones. LAPACK then estimates some other operator,
 * and their solve goes on. So the drop-ins apply that operator as LAPACK does, with no care. */
#include "solve/job.h"

int TYPED(solve_with_any_rows)(const struct problem *p, const struct caller *caller)
{
    (void)caller;
    for (int64_t column = 0; column < p->columns; column++) {
        const struct block b = block_from(p->b, 0, column);
        chosen_solve_indefinite_literally()(p->t, &b);
        if (p->goal == DIRECTION && !is_finite_column(b, p->t[0].order))
            return survey_triangle(&p->t[1]).last_zero_pivot >= 0 ? BLATRS_SINGULAR
                                                                  : BLATRS_NONFINITE;
    }
    TYPED(report_plain)(p, 0, p->columns);
    return BLATRS_OK;
}
