/* The way in, and the attempts that need no panel. Most calls are small and benign, and end here
 * with no plan and no allocation. */
#include "solve/finish.h"
#include "solve/job.h"

/* Each of these three returns how many columns it has solved, from the first. */
INLINE int64_t solve_lone_column(const struct problem *p)
{
    struct plain_system s;
    pose_plainly(&s, p, NULL);
    return chosen_solve_one_column()(&s, &p->b);
}

static NOINLINE int64_t solve_strips_on_stack(const struct problem *p)
{
    struct shared_survey surveys[MOST_FACTORS];
    struct plain_system s;
    forget_surveys(surveys);
    pose_plainly(&s, p, p->surveys ? p->surveys : surveys);
    struct arena arena = {ON_STACK(bytes_for_strips(shape_of(p))), 0};
    lay_out_strips(&s, &arena, strip_width(p->columns));
    return methods_of(p->factor)->prepare_strips(p->factor, &s, false, &arena)
               ? chosen_solve_strips()(&s, &p->b, p->columns, NULL)
               : 0;
}

static NOINLINE int64_t solve_recurrences_on_stack(const struct problem *p)
{
    double *room = ON_STACK(bytes_for_recurrences(order_of(p), p->columns));
    const int64_t solved =
        solve_by_recurrences(p, 0, p->columns, room, &(struct known_amplification){0, 0}, NULL);
    count_finished(RECURRENCES_ON_STACK, solved);
    return solved;
}

/* Whether a glance at the pivots and the first column finds that a sweep would be in vain. */
static bool shows_flaw(const struct problem *p)
{
    const int64_t order = order_of(p);
    if (p->factor[0].t.band != DENSE && p->columns < LEAST_GLANCED_BAND_COLUMNS)
        return order > SMALL_ORDER && !is_finite_column(p->b, order);
    for (const struct factor *f = p->factor; f < p->factor + p->factors; f++)
        for (int64_t i = 0; i < order && !f->t.unit && f->kind != INDEFINITE; i++)
            if (is_zero(const_entry(f->t.entries, i, i)) ||
                !is_finite(const_entry(f->t.entries, i, i)))
                return true;
    return !is_finite_column(p->b, order);
}

/* For the columns from `first` on. */
struct rest {
    const struct problem *p;
    attempts route;
    int64_t first;
};

static int solve_rest_on_ample_stack(const void *rest, const struct caller *caller)
{
    const struct problem *p = ((const struct rest *)rest)->p;
    const attempts route = ((const struct rest *)rest)->route;
    const int64_t first = ((const struct rest *)rest)->first;
    if (p->goal == VALUES && first == 0 && route & SWEEP && shows_flaw(p))
        return PUT_OFF;
    if (route & (SWEEP | RECURRENCES)) {
        const int result = TYPED(solve_in_panels)(p, route, first, caller);
        /* Once columns have been written, it is too late to report a lack of memory. */
        if (result != BLATRS_NO_MEMORY || first == p->first_column)
            return result;
    }
    ASSUME(order_of(p) <= SMALL_ORDER);
    return TYPED(solve_by_columns)(p, first, p->columns,
                                   ON_STACK(sizeof(double) * SMALL_ORDER * PARTS));
}

static NOINLINE int solve_rest(const struct problem *p, attempts route, int64_t first,
                               const struct caller *caller)
{
    return run_with_stack(AMPLE_STACK, solve_rest_on_ample_stack, &(struct rest){p, route, first},
                          caller);
}

static NOINLINE int follow_route(const void *problem, const struct caller *caller)
{
    const struct problem *p = problem;
    const attempts route = route_of(shape_of(p));
    const attempts on_stack =
        route & (LONE_COLUMN | PIVOTS_ON_STACK | STRIPS_ON_STACK | RECURRENCES_ON_STACK);
    if (!on_stack)
        return solve_rest(p, route, p->first_column, caller);
    int64_t solved = 0;
    if (on_stack == RECURRENCES_ON_STACK)
        solved = solve_recurrences_on_stack(p);
    else if (on_stack != PIVOTS_ON_STACK)
        solved = on_stack == LONE_COLUMN ? solve_lone_column(p) : solve_strips_on_stack(p);
    else if (chosen_solve_by_pivots()(p->factor, &p->b, p->columns, p->columns))
        solved = p->columns;
    if (on_stack != RECURRENCES_ON_STACK)
        finish_plain(p, (enum attempt)on_stack, 0, solved);
    return solved == p->columns ? BLATRS_OK : solve_rest(p, route, solved, caller);
}

int TYPED(solve_problem)(const struct problem *p, const struct caller *caller)
{
    if (order_of(p) == 0 || p->columns == 0) {
        TYPED(report_unscaled)(p, 0, p->columns);
        return BLATRS_OK;
    }
    if (!is_tiny(shape_of(p)) ||
        !chosen_solve_tiny()(&p->factor[0].t, p->factors > 1 ? &p->factor[1].t : NULL,
                             &p->interchanges, &p->b, p->columns))
        return run_with_stack(stack_for_plain_tier(order_of(p), p->columns, p->factor[0].kind),
                              follow_route, p, caller);
    finish_plain(p, TINY, 0, p->columns);
    return BLATRS_OK;
}
