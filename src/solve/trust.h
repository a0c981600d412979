/* Whether underflow can have harmed a solved column. Overflow needs no such argument: it leaves a
 * NaN or an infinity behind. */
#ifndef BLATRS_TRUST_H
#define BLATRS_TRUST_H

#include "solve/column.h"
#include "solve/survey.h"

/* What can be found out about T, at the price of a pass over it. The functions keep their answers.
 */
struct evidence {
    struct survey (*survey)(void *context, int factor);
    /* The magnitude of the probe's solution, or NO_MAGNITUDE if it has none. */
    int64_t (*amplification)(void *context, int64_t column);
    void *context;
    int64_t order;
    int factors;
    bool shifted;
};

/* `history` is the column as each factor's sweep left it, and `index` is for the evidence. The
 * verdict does not depend on what has already been found out. */
bool TYPED(can_trust)(const struct column *const history[], int64_t index,
                      const struct evidence *evidence);

/* The probe is a right-hand side with an error in every numerator and quotient, of size 1 or a
 * little less, and of a pseudo-random sign. This adds it, times `scale`, for the rows of a triangle
 * that starts at `first_row`. A pivot counts as no smaller than `least`. */
INLINE void add_probe_entries(struct block to, const struct triangle *t, int64_t first_row,
                              real least, real scale)
{
    const uint64_t half = (uint64_t)(DOUBLE_BIAS - 1) << DOUBLE_FRACTION_BITS;
    for (int64_t i = 0; i < t->order; i++) {
        const real weight =
            t->unit ? least : real_max(least, size_of(const_entry(t->entries, i, i)));
        for (int part = 0; part < PARTS; part++) {
            const uint64_t bits = mixed_bits((uint64_t)(2 * (first_row + i) + part + 1));
            entry(to, i, 0)[part] +=
                (real)double_of(bits << 63 | half | bits >> 12) * (weight * scale);
        }
    }
}

INLINE int64_t amplification_of(const struct column *probe)
{
    return probe->abandoned ? NO_MAGNITUDE : larger(0, probe->largest_x);
}

#endif
