/* Whether underflow can have harmed a solved column. Overflow needs no such argument: it leaves a
 * NaN or an infinity behind. */
#ifndef BLATRS_DOUBT_H
#define BLATRS_DOUBT_H

#include "tiers/sweep/panel.h"
#include "verdict/survey.h"

/* What can be learnt about T, for a pass over it. The functions keep their answers. */
struct bounds {
    struct survey (*survey)(void *context, int factor);
    /* The magnitude of the probe's solution, or NO_MAGNITUDE if it has none. */
    int64_t (*amplification)(void *context, int64_t column);
    const int64_t *boost; /* of that probe, once it has run; only for two factors */
    void *context;
    int64_t order;
    int factors;
    enum goal goal;
};

/* doubt.c: abandons the columns of a swept panel that may have lost anything that matters. With
 * two factors, `earlier` is their state after the first. No verdict depends on what has already
 * been found out. */
void TYPED(weigh_doubts)(const struct panel *panel, struct columns earlier,
                         const struct bounds *bounds);

/* At this exponent every error is far above underflow, so that the probe has no valley of its own.
 * If it overflows, T amplifies more than any column could stand. */
enum { PROBE_EXPONENT = MIN_EXPONENT + DIGITS + 32 };

/* The probe is random. It understates by this many bits with a chance of 2 to minus as many. */
enum { PROBE_MARGIN = 16 };

/* Each row may lose once for each of its terms, and the rows' losses may all add up, where the
 * probe's errors add as random ones do: that is the order to the power 3/2. */
INLINE int64_t margin_of_probe(int64_t order)
{
    return magnitude((double)order * sqrt((double)order)) + 2 + PROBE_MARGIN;
}

/* Large terms absorb an error. Each quotient is therefore perturbed by this share of itself, far
 * more than a roundoff, so that such terms cannot go on to cancel. */
#define PERTURBATION (SINGLE ? (real)0x1p-8 : (real)0x1p-16)

/* From 1/2 up to 1, or the negative of that. */
INLINE real random_error(int64_t counter)
{
    const uint64_t half = (uint64_t)(DOUBLE_BIAS - 1) << DOUBLE_FRACTION_BITS;
    const uint64_t bits = mixed_bits((uint64_t)counter + 1);
    return (real)double_of(bits << 63 | half | bits >> 12);
}

/* probe.c: a panel whose sweep shows how much T amplifies what underflow loses. */
struct probe {
    struct panel panel;
    int64_t first_number; /* of its rows, which decides their errors */
    /* A second factor's errors are 2^this times as large: as large as what the first has made of
     * its own. So the one solution bounds how much each kind is amplified. */
    int64_t boost;
    int64_t *first_error; /* the row of that for each column with a shift */
};

/* For the panel's columns. A second factor goes on from the first's solution. */
void TYPED(start_probe)(struct probe *probe, bool is_second_factor);

INLINE int64_t amplification_of(const struct probe *probe, int64_t c)
{
    return is_live(&probe->panel, c) ? larger(0, probe->panel.state.largest_x[c]) : NO_MAGNITUDE;
}

#endif
