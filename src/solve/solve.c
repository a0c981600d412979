/* The way in. Most calls are small and benign, and end here with no plan and no allocation. */
#include "drivers/values/nonfinite.h"
#include "solve/alpha.h"
#include "solve/job.h"

/* A direction's largest entry is brought into (1/2, 1]. Its columns are contiguous. */
INLINE void normalise_direction(const struct problem *p, int64_t column)
{
    const struct kernels *kernels = chosen_kernels();
    const int64_t order = p->t[0].order;
    const struct block x = block_from(p->b, 0, column);
    const real largest =
        kernels->largest_magnitude(order * PARTS, entry(x, x.row_step < 0 ? order - 1 : 0, 0));
    const int64_t exponent = final_exponent(DIRECTION, magnitude((double)largest));
    struct scaling scaling = scaling_by(exponent);
    kernels->one_column.scale(order, 1, x, as_const(x),
                              (struct lane_scalings){&scaling.first, &scaling.second});
    report_exponent(p, column, exponent);
}

static NOINLINE void normalise_directions(const struct problem *p, int64_t first, int64_t end)
{
    for (int64_t column = first; column < end; column++)
        normalise_direction(p, column);
}

void TYPED(report_plain)(const struct problem *p, int64_t first, int64_t end)
{
    real *scale = p->scale;
    if (p->exponent)
        memset(p->exponent + first, 0, (size_t)(end - first) * sizeof *p->exponent);
    if (scale) {
#pragma omp simd
        for (int64_t column = first; column < end; column++)
            scale[column] = 1;
    }
    if (p->goal == DIRECTION)
        normalise_directions(p, first, end);
    if (p->alpha && first < end)
        multiply_by_alpha(p->alpha, block_from(p->b, 0, first), p->t[0].order, end - first);
}

/* Each returns how many columns it has solved. */
INLINE int64_t solve_alone(const struct problem *p)
{
    struct plain_system s;
    pose_plainly(&s, p, NULL);
    return chosen_solve_one_column()(&s, &p->b);
}

static NOINLINE int64_t solve_on_stack(const struct problem *p)
{
    struct shared_survey surveys[MOST_FACTORS];
    struct plain_system s;
    for (int factor = 0; factor < MOST_FACTORS; factor++) {
        atomic_init(&surveys[factor].claimed, false);
        atomic_init(&surveys[factor].ready, false);
    }
    pose_plainly(&s, p, p->surveys ? p->surveys : surveys);
    const struct kernels *kernels = chosen_kernels();
    const int64_t order = p->t[0].order;
    if (order * p->columns > 1024 &&
        (packs_plainly(order, p->columns) || work_of(p, p->columns) >= 2 * WORK_PER_THREAD))
        return 0;
    const int64_t width = smaller(kernels->strip_columns, p->columns + kernels->strips.column_unit);
    const size_t bytes = plain_bytes(p->t, width);
    if (bytes > MOST_STACK_WORKSPACE)
        return 0;
    struct arena arena = {ON_STACK(bytes), 0};
    lay_out_plain(&s, &arena, width, false);
    return prepare_strips(&s) ? chosen_solve_strips()(&s, &p->b, p->columns, NULL) : 0;
}

INLINE int64_t solve_few_indefinite(const struct problem *p)
{
    return chosen_solve_indefinite_columns()(p->t, &p->b, p->columns, p->columns) ? p->columns : 0;
}

static NOINLINE int finish_widely(const struct problem *p, int64_t first)
{
    double exponents[SMALL_ORDER * PARTS];
    return TYPED(solve_by_columns)(p, first, p->columns, exponents);
}

/* For the columns from `solved` on. */
static NOINLINE int solve_rest(const struct problem *p, int64_t solved, const struct caller *caller)
{
    if (solved > p->first_column)
        TYPED(report_plain)(p, 0, solved);
    if (solved == p->columns)
        return BLATRS_OK;
    if (p->goal == VALUES && solved == 0 && TYPED(shows_nonfinite)(p))
        return BLATRS_NONFINITE;
    /* One short column is quicker in wide arithmetic than a panel is to set up. */
    const bool plain = starts_plain(p), dense = p->t[0].band == DENSE;
    if (plain && dense && p->columns == 1 && p->t[0].order <= SHORT_TILE)
        return finish_widely(p, 0);
    const int result =
        TYPED(solve_in_panels)(p, solved, plain && (p->columns > 1 || !dense), caller);
    /* Once columns have been written, it is too late to report a lack of memory. */
    return result == BLATRS_NO_MEMORY && solved > p->first_column ? finish_widely(p, solved)
                                                                  : result;
}

int TYPED(solve_problem)(const struct problem *p, const struct caller *caller)
{
    const int64_t order = p->t[0].order, columns = p->columns;
    if (order == 0 || columns == 0)
        return solve_rest(p, columns, caller);
    if (p->t[0].band != DENSE || p->first_column > 0 || !starts_plain(p))
        return solve_rest(p, p->first_column, caller);
    const bool is_tiny = order <= TINY_ORDER && columns <= TINY_COLUMNS && p->goal != DIRECTION &&
                         !p->t[0].symmetry && !magnifies_parts(p);
    const int64_t solved =
        goes_by_pivots(p) ? solve_few_indefinite(p)
        : is_tiny && chosen_solve_tiny()(p->t, p->factors, &p->interchanges, &p->b, columns)
            ? columns
        : columns == 1         ? solve_alone(p)
        : order <= SMALL_ORDER ? solve_on_stack(p)
                               : 0;
    if (solved == columns && p->alpha) { /* there are no scales to report */
        multiply_by_alpha(p->alpha, p->b, order, columns);
        return BLATRS_OK;
    }
    if (solved < columns || columns > TINY_COLUMNS || p->goal == DIRECTION)
        return solve_rest(p, solved, caller);
    for (int64_t c = 0; c < TINY_COLUMNS; c++)
        if (c < columns)
            report_exponent(p, c, 0);
    return BLATRS_OK;
}
