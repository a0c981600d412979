#include "solve/trust.h"

enum {
    /* The probe understates an amplification by this many bits about once in as many powers of 2.
     */
    PROBE_MARGIN = 16,
    SURVEY_FIRST_ORDER = 128 /* up to here a survey costs less than a probe */
};

#define NO_LOSS MAGNITUDE_OF_ZERO

/* The magnitude of what one underflow may have taken from a numerator or a quotient. */
static int64_t loss_in(const struct column *column, int factor, bool thorough,
                       const struct evidence *evidence)
{
    if (!may_have_lost(column))
        return NO_LOSS;
    const int64_t loss = LOST_EXPONENT - column->exponent;
    if (!column->flushed && !thorough)
        return loss;
    const struct survey survey = evidence->survey(evidence->context, factor);
    if (!is_regular(survey, evidence->shifted))
        return NO_MAGNITUDE;

    /* An entry of T multiplies what a flushed x lost. */
    if (column->flushed) {
        const int64_t multiplier = larger(0, magnitude((double)survey.range.largest));
        return !column->doubtful && column->leeway >= multiplier ? NO_LOSS : loss + multiplier;
    }
    /* A tiny or zero row is still right if nothing can have underflowed. */
    const int64_t least_entry = smaller(0, magnitude((double)survey.range.smallest_nonzero));
    return column->smallest_nonzero + column->exponent + least_entry >= SAFE_MAGNITUDE ? NO_LOSS
                                                                                       : loss;
}

static int64_t largest_loss(const struct column *const history[], bool thorough,
                            const struct evidence *evidence)
{
    int64_t loss = NO_LOSS;
    for (int factor = 0; factor < evidence->factors; factor++)
        loss = larger(loss, loss_in(history[factor], factor, thorough, evidence));
    return loss;
}

bool TYPED(can_trust)(const struct column *const history[], int64_t index,
                      const struct evidence *evidence)
{
    const int64_t loss = largest_loss(history, evidence->order <= SURVEY_FIRST_ORDER, evidence);
    if (loss == NO_LOSS || loss == NO_MAGNITUDE)
        return loss == NO_LOSS;

    /* All the losses together, as T amplifies them, must stay under half of the least subnormal. */
    const int64_t exponent = fitting_exponent(history[evidence->factors - 1]->largest_x);
    const int64_t error = loss + magnitude((double)evidence->order) + PROBE_MARGIN +
                          evidence->amplification(evidence->context, index);
    return error + exponent <= MIN_EXPONENT - DIGITS ||
           largest_loss(history, true, evidence) == NO_LOSS;
}
