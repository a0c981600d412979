/* A rigorous bound on how much a triangle amplifies what underflow loses.
 *
 * Let the rest of each row sum to at most q times its pivot, with q <= 1. If no row adds more than
 * e to the error in its own quotient, no error passes e (1 + q + ... + q^(n - 1)). */
#include "verdict/verdict.h"

/* Magnitudes of the error in x: for an error of 1 in b, and for losses of 1 in every operation. */
struct amplification {
    int64_t of_input, of_losses;
};

static struct amplification bound_amplification(const struct triangle *t)
{
    const struct amplification unbounded = {NO_MAGNITUDE, NO_MAGNITUDE};
    const int64_t band = smaller(t->band, t->order);
    real ratio = 0, least = t->unit ? 1 : REAL_MAX;
    for (int64_t i = 0; i < t->order; i++) {
        const real pivot = t->unit ? 1 : size_of(const_entry(t->entries, i, i));
        real rest = 0;
        for (int64_t k = larger(0, i - band); k < i; k++)
            rest += sum_of_parts(const_entry(t->entries, i, k));
        if (!(rest <= pivot && pivot >= REAL_MIN && pivot <= REAL_MAX))
            return unbounded;
        ratio = real_max(ratio, rest / pivot);
        least = real_min(least, pivot);
    }
    /* Rounding may hide that much of q, in those sums and in the solve. */
    const double order = (double)t->order,
                 hidden = (double)((band + 2) * 2 * PARTS) * (double)REAL_LIMIT(EPSILON);
    const double gap = 1 - (double)ratio - hidden;
    const double growth = gap * order > 1 ? 1 / gap
                          : hidden * order <= 16
                              ? order * (double)power_of_two(2 + (int64_t)(2 * hidden * order))
                              : HUGE_VAL;
    if (!(growth <= DBL_MAX))
        return unbounded;
    const int64_t of_pivots = 1 - magnitude((double)least), terms = (band + 2) * 2 * PARTS * PARTS;
    return (struct amplification){magnitude(growth) + of_pivots,
                                  magnitude(growth * (double)terms) + larger(0, of_pivots)};
}

int64_t TYPED(exponent_that_hides_losses)(const struct triangle *first,
                                          const struct triangle *second)
{
    int64_t error = bound_amplification(first).of_losses;
    if (second && error < MAX_EXPONENT) {
        const struct amplification later = bound_amplification(second);
        error = larger(error + later.of_input, later.of_losses) + 1;
    }
    /* From the least normal number down to half of the least subnormal. */
    return error + DIGITS;
}
