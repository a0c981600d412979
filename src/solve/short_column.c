/* One short column is solved where it lies, since planning would take as long. It is left to the
 * sweep if anything comes near an end of the range. */
#include "solve/job.h"

enum { LONGEST = 256 };

static bool is_worth_trying(const struct problem *p)
{
    const int64_t order = p->t[0].order;
    if (order > LONGEST || p->t[0].band != DENSE || p->pivots || p->shifts.value ||
        !has_contiguous_columns(as_const(p->b)))
        return false;
    /* A solution that starts or ends with zeros is likely to be in doubt. */
    return p->goal == DIRECTION || order <= SMALL_TILE ||
           (size_of(p->b.at) != 0 && size_of(entry(p->b, order - 1, 0)) != 0);
}

int TYPED(solve_short_column)(const struct problem *p)
{
    if (!is_worth_trying(p))
        return -1;
    const struct kernels *kernels = chosen_kernels();
    const int64_t order = p->t[0].order;
    real input[MOST_FACTORS][LONGEST * PARTS], largest[PARTS] = {0}, total[PARTS] = {0},
                                               smallest[PARTS], unused[PARTS];
    struct block saved[MOST_FACTORS] = {{input[0], PARTS, PARTS}};
    bool safe = true;
    for (int factor = 0; factor < p->factors && safe; factor++) {
        const struct block x = factor == 0 ? p->b : rows_reversed(p->b, order);
        saved[factor] = (struct block){input[factor] + (x.row_step < 0 ? (order - 1) * PARTS : 0),
                                       x.row_step, PARTS};
        kernels->one_column.substitute(&(struct substitution){
            &p->t[factor], 1, x, saved[factor], {largest, total, smallest, unused}});
        safe = total[0] <= REAL_MAX && largest[0] <= power_of_two(OMEGA_EXPONENT) &&
               (p->goal == SOLUTION ? smallest[0] >= power_of_two(SAFE_MAGNITUDE)
                                    : largest[0] >= power_of_two(-MAX_EXPONENT / 8));
    }
    if (safe) {
        const int64_t exponent =
            p->goal == SOLUTION ? 0 : final_exponent(p->goal, magnitude((double)largest[0]));
        struct scaling scaling = scaling_by(exponent);
        if (exponent != 0)
            kernels->one_column.scale(order, 1, p->b, as_const(p->b),
                                      (struct lane_scalings){&scaling.first, &scaling.second});
        report_exponent(p, 0, exponent);
        return BLATRS_OK;
    }
    kernels->copy(order, 1, p->b, as_const(saved[0]));
    double exponents[SHORT_TILE];
    return order <= SHORT_TILE && !(total[0] <= REAL_MAX) ? TYPED(solve_by_columns)(p, exponents)
                                                          : -1;
}
