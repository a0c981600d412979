/* The sweep of a symmetric indefinite factor. Its interchanges carry rows across any tile's edge,
 * so it has one exponent, as the L of a band LU has. It goes by blocks of columns of L. */
#ifndef BLATRS_INDEFINITE_SWEEP_H
#define BLATRS_INDEFINITE_SWEEP_H

#include "factors/kinds.h"

int64_t TYPED(room_for_blocks)(const struct factor *f, const struct method *method, int64_t width);
struct sweep_report TYPED(sweep_indefinite)(const struct factor *factor, struct panel *panel,
                                            struct sweep_request request);

#endif
