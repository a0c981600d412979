/* The methods of symmetric indefinite factors, beside those of the plain tier. */
#ifndef BLATRS_INDEFINITE_METHODS_H
#define BLATRS_INDEFINITE_METHODS_H

#include "factors/indefinite/plain.h"
#include "factors/kinds.h"

/* sweep.c */
int64_t TYPED(room_for_blocks)(const struct factor *f, const struct method *method, int64_t width);
struct sweep_report TYPED(sweep_indefinite)(const struct factor *factor, struct panel *panel,
                                            struct sweep_request request);

/* wide_pivots.c */
struct survey TYPED(survey_indefinite)(const struct factor *factor, struct range off_diagonal);

#endif
