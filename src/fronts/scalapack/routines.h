/* The shared drop-in for ScaLAPACK is thin, so that a preload brings no MPI, ScaLAPACK or BLAS into
 * a process that does not use them. A module holds these routines, and hands over a table of them.
 */
#ifndef BLATRS_SCALAPACK_ROUTINES_H
#define BLATRS_SCALAPACK_ROUTINES_H

#include "base/common.h"

/* Each with the number of its arguments. */
/* clang-format off */
#define IN_FOUR(with, name, count) \
    with(ps##name, count) with(pd##name, count) with(pc##name, count) with(pz##name, count)
#define EACH_ROUTINE(with)                                                                         \
    IN_FOUR(with, latrs_, 16) IN_FOUR(with, gecon_, 13) IN_FOUR(with, pocon_, 13)                  \
    IN_FOUR(with, trcon_, 14) with(pclattrs_, 16) with(pzlattrs_, 16)
/* clang-format on */

typedef void routine(void);

#define PLACE_IN_TABLE(name, count) PLACE_OF_##name,
enum { EACH_ROUTINE(PLACE_IN_TABLE) ROUTINES };

#endif
