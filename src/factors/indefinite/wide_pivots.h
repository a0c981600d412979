/* The pivots of D, whatever their entries: which are singular, and division by them. */
#ifndef BLATRS_INDEFINITE_WIDE_PIVOTS_H
#define BLATRS_INDEFINITE_WIDE_PIVOTS_H

#include "base/wide_scalar.h"
#include "factors/indefinite/indefinite.h"
#include "verdict/survey.h"

/* Divides a numerator, or two, by a pivot of D. Unless it follows IEEE's rules, a
 * singular pivot turns a unit vector into its null vector. */
void TYPED(divide_by_wide_pivot)(const struct indefinite *f, struct pivot_rows pivot,
                                 bool follows_ieee, struct wide_complex r[2]);

/* The survey of either factor. */
struct survey TYPED(survey_indefinite)(const struct factor *factor);

#endif
