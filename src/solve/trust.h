/* Whether underflow can have harmed a solved column. Overflow needs no such argument: it leaves a
 * NaN or an infinity behind. */
#ifndef BLATRS_TRUST_H
#define BLATRS_TRUST_H

#include "solve/column.h"
#include "solve/survey.h"

/* What can be found out about T, at the price of a pass over it. The functions keep their answers. */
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
 * little less, and of a pseudo-random sign. This is its entry for a row whose pivot has this size. */
INLINE void add_probe_entry(real *to, int64_t row, real pivot, real scale)
{
    for (int part = 0; part < PARTS; part++) {
        const uint64_t bits = mixed_bits((uint64_t)(2 * row + part + 1));
        const uint64_t half = (uint64_t)(DOUBLE_BIAS - 1) << DOUBLE_FRACTION_BITS;
        const real error = (real)double_of(bits << 63 | half | bits >> 12);
        to[part] += error * (real_max(1, pivot) * scale);
    }
}

#endif
