#include "tiers/sweep/doubt.h"

#define NO_LOSS MAGNITUDE_OF_ZERO

/* A column, as each factor's sweep left it. */
struct doubt {
    struct columns after[MOST_FACTORS];
    int64_t c;
    const struct bounds *bounds;
    bool shifted;
    int64_t lost;
};

static struct survey survey_of(const struct doubt *d, int factor)
{
    return d->bounds->survey(d->bounds->context, factor);
}

/* The magnitude of what one underflow may have taken from a numerator or a quotient. */
static int64_t loss_in(const struct doubt *d, int factor, bool thorough)
{
    const struct columns s = d->after[factor];
    const int64_t c = d->c, loss = d->lost - s.exponent[c];
    if (!may_have_lost(s, c))
        return NO_LOSS;
    if (!s.flushed[c] && !thorough)
        return loss;
    const struct survey survey = survey_of(d, factor);
    if (!is_regular(survey, d->shifted))
        return NO_MAGNITUDE;

    /* An entry of T multiplies what a flushed x lost. */
    if (s.flushed[c]) {
        const int64_t multiplier = larger(0, magnitude((double)survey.range.largest));
        return s.headroom[c] >= 0 && s.later_headroom[c] >= multiplier ? NO_LOSS
                                                                       : loss + multiplier;
    }
    /* A tiny or zero row is still right if nothing can have underflowed. */
    const int64_t least = magnitude((double)least_multiplier(survey));
    return s.smallest_nonzero[c] + s.exponent[c] + least >= SAFE_MAGNITUDE ? NO_LOSS : loss;
}

static int64_t largest_loss(const struct doubt *d, bool thorough)
{
    return larger(loss_in(d, 0, thorough),
                  d->bounds->factors > 1 ? loss_in(d, 1, thorough) : NO_LOSS);
}

/* An estimator needs inv(T) b only beside the norm of inv(T). So it can stand any loss that amounts
 * to a roundoff of the largest entry of b, even when entries of this factor and the one before
 * multiply it. That b is the first factor's, however much the solution has grown since. */
static bool is_roundoff_of_b(const struct doubt *d, int factor)
{
    const struct columns s = d->after[factor];
    int64_t room = smaller(d->after[0].largest_b[d->c], s.largest_b[d->c]) - DIGITS -
                   2 * magnitude((double)d->bounds->order) - (d->lost - s.exponent[d->c]);
    if (!may_have_lost(s, d->c) || room >= MAX_EXPONENT)
        return true;
    for (int multiplier = 0; multiplier <= factor; multiplier++)
        room -= larger(0, magnitude((double)largest_entry(survey_of(d, multiplier))));
    return room >= 0 || loss_in(d, factor, true) == NO_LOSS;
}

/* Its search also follows the signs of the least entries. So nothing may be lost that would be a
 * subnormal number beside a largest entry of 1, in x or in its numerators. */
static bool keeps_signs(const struct doubt *d, int factor)
{
    const struct columns s = d->after[factor];
    const int64_t peak = smaller(s.largest_b[d->c], s.largest_x[d->c]) + s.exponent[d->c];
    return peak + MIN_EXPONENT - DIGITS >= d->lost || loss_in(d, factor, true) == NO_LOSS;
}

/* `loss` is the largest. What the second factor loses does not pass through the first. */
static int64_t amplified_loss(const struct doubt *d, int64_t loss)
{
    const int64_t amplification = d->bounds->amplification(d->bounds->context, d->c);
    if (d->bounds->factors == 1)
        return loss + amplification;
    return larger(loss_in(d, 0, false), loss_in(d, 1, false) - *d->bounds->boost) + amplification;
}

static bool is_harmless(const struct doubt *d)
{
    const struct bounds *bounds = d->bounds;
    const int last = bounds->factors - 1;
    if (bounds->goal == DIRECTION)
        return is_roundoff_of_b(d, 0) && is_roundoff_of_b(d, last) && keeps_signs(d, 0) &&
               keeps_signs(d, last);
    /* Eigenvectors come with a survey. */
    const int64_t loss = largest_loss(d, bounds->goal == EIGENVECTOR);
    if (loss == NO_LOSS || loss == NO_MAGNITUDE)
        return loss == NO_LOSS;

    const int64_t margin = margin_of_probe(bounds->order);
    /* Of an eigenvector, only a roundoff of the largest entry counts. */
    const int64_t exponent = final_exponent(bounds->goal, d->after[last].largest_x[d->c]);
    const int64_t visible =
        needs_every_entry(bounds->goal) ? visible_magnitude(exponent) : -DIGITS - exponent;
    return (loss + margin <= visible && amplified_loss(d, loss) + margin <= visible) ||
           largest_loss(d, true) == NO_LOSS;
}

void TYPED(weigh_doubts)(const struct panel *panel, struct columns earlier,
                         const struct bounds *bounds)
{
    struct doubt d = {{bounds->factors > 1 ? earlier : panel->state, panel->state},
                      0,
                      bounds,
                      panel->shifts.value != NULL,
                      lost_exponent(panel)};
    for (; d.c < panel->columns; d.c++)
        if (is_live(panel, d.c) &&
            (may_have_lost(d.after[0], d.c) || may_have_lost(d.after[1], d.c)) && !is_harmless(&d))
            abandon(panel, d.c);
}
