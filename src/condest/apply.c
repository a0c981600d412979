#include "condest/estimator.h"

/* The solver scales down but never up, so a right-hand side starts high: from here no factor is
 * large enough to push the solution into underflow. It is under the solver's own ceiling. */
enum { START_MAGNITUDE = MAX_EXPONENT * 3 / 8 };

static void normalise(struct probes *probes, int64_t target)
{
    const int64_t count = probes->order * PARTS;
    for (int64_t j = 0; j < probes->count; j++) {
        real *x = probes->x + j * count, peak = 0;
#pragma omp simd reduction(max : peak)
        for (int64_t i = 0; i < count; i++)
            peak = real_max(peak, real_abs(x[i]));
        const int64_t k = peak == 0 ? 0 : target - magnitude((double)peak);
        const struct shift shift = shift_by(k);
#pragma omp simd
        for (int64_t i = 0; i < count; i++)
            x[i] = x[i] * shift.first * shift.second;
        probes->exponent[j] += k;
    }
}

int TYPED(apply_inverse)(struct probes *probes, const struct triangle *factors, int count)
{
    for (int64_t j = 0; j < probes->count; j++)
        probes->exponent[j] = 0;
    for (int f = 0; f < count; f++) {
        normalise(probes, START_MAGNITUDE);
        struct problem problem =
            problem_of(factors[f], (scalar *)probes->x, probes->order, true, probes->count);
        problem.exponent = probes->gained;
        const int result = TYPED(solve_problem)(&problem, probes->threads);
        if (result != BLATRS_OK)
            return result;
        for (int64_t j = 0; j < probes->count; j++)
            probes->exponent[j] += probes->gained[j];
    }
    normalise(probes, 0);
    return BLATRS_OK;
}
