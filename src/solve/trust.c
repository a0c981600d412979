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

/* Each row may lose once for each of its terms, and the rows' losses may all add up, where the
 * probe's errors add as random ones do: that is the order to the power 3/2. */
static int64_t count_of_losses(const struct evidence *evidence)
{
    return 3 * magnitude((double)evidence->order) / 2 + 2;
}

/* An estimator needs inv(T) b only beside the norm of inv(T). So it can stand any loss that amounts
 * to a roundoff of the largest entry of b, even when an entry of T multiplies it. */
static bool is_roundoff_of_b(const struct column *column, int factor,
                             const struct evidence *evidence)
{
    const int64_t room = column->largest_b - DIGITS - 2 * magnitude((double)evidence->order) -
                         (LOST_EXPONENT - column->exponent);
    if (!may_have_lost(column) || room >= MAX_EXPONENT)
        return true;
    const struct survey survey = evidence->survey(evidence->context, factor);
    return survey.range.finite && (room >= larger(0, magnitude((double)largest_entry(survey))) ||
                                   loss_in(column, factor, true, evidence) == NO_LOSS);
}

bool TYPED(can_trust)(const struct column *const history[], int64_t index,
                      const struct evidence *evidence)
{
    const int last = evidence->factors - 1;
    if (evidence->goal == DIRECTION)
        return is_roundoff_of_b(history[0], 0, evidence) &&
               is_roundoff_of_b(history[last], last, evidence);
    const bool has_survey = evidence->goal == EIGENVECTOR;
    const int64_t loss =
        largest_loss(history, has_survey || evidence->order <= SURVEY_FIRST_ORDER, evidence);
    if (loss == NO_LOSS || loss == NO_MAGNITUDE)
        return loss == NO_LOSS;

    /* All the losses together, as T amplifies them, must stay under half of the least subnormal of
     * a solution, or under a roundoff of the largest entry of an eigenvector. */
    const int64_t visible = (evidence->goal == SOLUTION ? MIN_EXPONENT : 0) - DIGITS -
                            final_exponent(evidence->goal, history[last]->largest_x);
    const int64_t error = loss + count_of_losses(evidence) + PROBE_MARGIN +
                          evidence->amplification(evidence->context, index);
    return error <= visible || largest_loss(history, true, evidence) == NO_LOSS;
}
