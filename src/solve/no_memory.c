/* For LAPACK's routines, which have no way to report a lack of memory. */
#include "host/memory.h"
#include "solve/problem.h"

int TYPED(solve_without_fail)(const struct problem *p, const struct caller *caller)
{
    for (;;) {
        int result = TYPED(solve_problem)(p, caller);
        if (result != BLATRS_NO_MEMORY)
            return result;
        double *reserve = blatrs_borrow_reserve(p->t[0].order * (1 + p->shifts.paired));
        if (reserve) {
            result = TYPED(solve_by_columns)(p, 0, reserve);
            blatrs_return_reserve();
            return result;
        }
    }
}
