/* Whether underflow can have harmed a solved column. Overflow needs no such argument: it leaves a
 * NaN or an infinity behind. */
#ifndef BLATRS_TRUST_H
#define BLATRS_TRUST_H

#include "solve/column.h"
#include "solve/problem.h"

/* What can be found out about T, at the price of a pass over it. The functions keep their answers.
 */
struct evidence {
    struct survey (*survey)(void *context, int factor);
    /* The magnitude of the probe's solution, or NO_MAGNITUDE if it has none. */
    int64_t (*amplification)(void *context, int64_t column);
    void *context;
    int64_t order;
    int factors;
    enum goal goal;
    bool shifted;
};

/* `history` is the column as each factor's sweep left it, and `index` is for the evidence. The
 * verdict does not depend on what has already been found out. */
bool TYPED(can_trust)(const struct column *const history[], int64_t index,
                      const struct evidence *evidence);

/* The probe is a right-hand side with an error in every numerator and quotient, of size 1 or a
 * little less, and of a pseudo-random sign. It is held at one exponent throughout, where every such
 * error is far above underflow, so that it has no valley of its own. If it overflows, T amplifies
 * more than any column could stand. */
enum { PROBE_EXPONENT = MIN_EXPONENT + DIGITS + 32 };

/* From 1/2 up to 1, or the negative of that. */
INLINE real random_error(int64_t counter)
{
    const uint64_t half = (uint64_t)(DOUBLE_BIAS - 1) << DOUBLE_FRACTION_BITS;
    const uint64_t bits = mixed_bits((uint64_t)counter + 1);
    return (real)double_of(bits << 63 | half | bits >> 12);
}

/* Large terms absorb an error. Each quotient is therefore perturbed too, by far more than a
 * roundoff, so that such terms cannot go on to cancel. */
INLINE real probe_perturbation(int64_t row)
{
    return 1 + random_error(3 * row + 2) * (SINGLE ? (real)0x1p-8 : (real)0x1p-16);
}

/* Adds the errors from row `start` on, for a triangle whose first row has the number `first_row`. A
 * pivot counts as no smaller than `least`. */
INLINE void add_probe_entries(struct block to, const struct triangle *t, int64_t start,
                              int64_t first_row, real least)
{
    for (int64_t i = start; i < t->order; i++) {
        real weight = t->unit ? least : real_max(least, size_of(const_entry(t->entries, i, i)));
        if (starts_double_pivot(t, i))
            weight = real_max(weight, size_of(const_entry(t->entries, i, i + 1)));
        if (i > 0 && starts_double_pivot(t, i - 1))
            weight = real_max(weight, size_of(const_entry(t->entries, i, i - 1)));
        for (int part = 0; part < PARTS; part++)
            entry(to, i, 0)[part] +=
                random_error(3 * (first_row + i) + part) * (weight * power_of_two(PROBE_EXPONENT));
    }
}

INLINE struct column new_probe_column(void)
{
    struct column column = new_column(true);
    column.exponent = PROBE_EXPONENT;
    return column;
}

INLINE int64_t amplification_of(const struct column *probe)
{
    return probe->abandoned ? NO_MAGNITUDE : larger(0, probe->largest_x);
}

#endif
