/* Whether underflow can have harmed a tile. Overflow needs no such argument: it leaves a NaN or an
 * infinity behind. */
#ifndef BLATRS_TRUST_H
#define BLATRS_TRUST_H

#include "solve/panel.h"

/* A product or sum that underflows is off by at most a roundoff of 2^MIN_EXPONENT. Beside a term
 * of this magnitude, thousands of such errors amount to a few roundoffs. */
enum { SAFE_MAGNITUDE = MIN_EXPONENT + 10 };

/* The rows of T that belong to a tile. They are measured only if some column needs it. */
struct block_row {
    const struct panel *panel;
    int64_t tile;
    bool measured;
    struct range range;
};

static struct range range_of(struct block_row *row)
{
    if (!row->measured) {
        const int64_t first = row->tile * row->panel->plan->tile;
        const struct triangle so_far =
            diagonal_block(&row->panel->problem->t, 0, first + tile_rows(row->panel, row->tile));
        row->range = row->panel->plan->kernels->range(&so_far, first);
        row->measured = true;
    }
    return row->range;
}

/* `history` describes every x that went into the numerators in ordinary arithmetic. */
INLINE bool can_trust(const struct column *history, int64_t smallest_r, struct block_row *row)
{
    const int64_t headroom = smallest_r + history->exponent - SAFE_MAGNITUDE;

    /* A flushed x is off by up to 2^MIN_EXPONENT, and an entry of T multiplies that. */
    if (history->flushed)
        return headroom >= MAX_EXPONENT + DIGITS ||
               (headroom >= 0 && headroom >= magnitude((double)range_of(row).largest) + DIGITS);
    if (headroom >= 0 || history->largest_x < MAGNITUDE_OF_ZERO / 2)
        return true;

    /* A tiny or zero numerator is still right if nothing can have underflowed. */
    return history->exponent == 0 &&
           history->smallest_nonzero + magnitude((double)range_of(row).smallest_nonzero) >=
               SAFE_MAGNITUDE;
}

#endif
