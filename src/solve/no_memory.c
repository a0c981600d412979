/* For LAPACK's routines, which have no way to report a lack of memory. */
#include "host/memory.h"
#include "solve/problem.h"

/* With no room for exponents anywhere, the columns are solved in place. */
static int solve_in_any_memory(const void *problem, const struct caller *unused)
{
    const struct problem *p = problem;
    (void)unused;
    const int64_t count = order_of(p) * (1 + p->shifts.paired) * PARTS;
    if ((size_t)count <=
        (blatrs_has_stack_for(AMPLE_STACK / 2) ? MOST_STACK_WORKSPACE : MODEST_STACK / 2) /
            sizeof(double))
        return TYPED(solve_by_columns)(p, p->first_column, p->columns,
                                       ON_STACK(in_lines(count + 1, sizeof(double))));
    double *exponents = blatrs_borrow_memory(count);
    const int result = TYPED(solve_by_columns)(p, p->first_column, p->columns, exponents);
    blatrs_return_memory(exponents);
    return result;
}

NOINLINE int TYPED(solve_in_reserve)(const struct problem *p)
{
    return run_with_stack(AMPLE_STACK, solve_in_any_memory, p, NULL);
}

int TYPED(solve_without_fail)(const struct problem *p, const struct caller *caller)
{
    const int result = TYPED(solve_problem)(p, caller);
    return result == BLATRS_NO_MEMORY ? TYPED(solve_in_reserve)(p) : result;
}
