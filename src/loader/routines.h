/* What each drop-in exports. A list names every routine, and how many arguments it has.
 *
 * A drop-in is thin. Its core, which holds the solver and needs OpenMP, is loaded privately, and
 * hands over a table in the order of the list. So no symbol of OpenMP's enters the host's global
 * scope. */
#ifndef BLATRS_LOADER_ROUTINES_H
#define BLATRS_LOADER_ROUTINES_H

#include "core/common.h"

/* clang-format off */
#define IN_FOUR(with, prefix, name, real_count, complex_count)          \
    with(prefix##s##name, real_count) with(prefix##d##name, real_count) \
    with(prefix##c##name, complex_count) with(prefix##z##name, complex_count)

#define LAPACK_ROUTINES(with, _)                                                \
    IN_FOUR(with, , latrs##_, 11, 11) IN_FOUR(with, , latrs3##_, 15, 15)        \
    IN_FOUR(with, , latbs##_, 12, 12) IN_FOUR(with, , gecon##_, 9, 9)           \
    IN_FOUR(with, , pocon##_, 9, 9)   IN_FOUR(with, , trcon##_, 10, 10)         \
    IN_FOUR(with, , gbcon##_, 12, 12) IN_FOUR(with, , pbcon##_, 10, 10)         \
    IN_FOUR(with, , tbcon##_, 11, 11) IN_FOUR(with, , trevc##_, 14, 15)         \
    IN_FOUR(with, , trevc3##_, 15, 17) IN_FOUR(with, , trtrs##_, 10, 10)        \
    IN_FOUR(with, , getrs##_, 9, 9)   IN_FOUR(with, , potrs##_, 8, 8)           \
    IN_FOUR(with, , tbtrs##_, 11, 11) IN_FOUR(with, , gbtrs##_, 11, 11)         \
    IN_FOUR(with, , pbtrs##_, 9, 9)   IN_FOUR(with, , trsyl##_, 13, 13)         \
    IN_FOUR(with, , trsyl3##_, 17, 15)

#if defined(DROP_IN_scalapack)
#define CORE_NAME "scalapack"
#define EACH_ROUTINE(with)                                                      \
    IN_FOUR(with, p, latrs_, 16, 16) IN_FOUR(with, p, gecon_, 13, 13)           \
    IN_FOUR(with, p, pocon_, 13, 13) IN_FOUR(with, p, trcon_, 14, 14)           \
    with(pclattrs_, 16) with(pzlattrs_, 16)
#define EACH_HOST_SYMBOL(with) with(pxerbla_) with(Cblacs_gridinfo) with(blacs_get_)
#elif defined(DROP_IN_lapack64)
#define CORE_NAME "lapack64"
#define EACH_ROUTINE(with) LAPACK_ROUTINES(with, _)
#define EACH_HOST_SYMBOL(with) with(xerbla_)
#else
#define CORE_NAME "lapack"
#define HAS_SCIPY_NAMES
#define EACH_ROUTINE(with) LAPACK_ROUTINES(with, _) LAPACK_ROUTINES(with, _64_)
#define EACH_HOST_SYMBOL(with) with(xerbla_) with(xerbla_64_)
#endif
/* clang-format on */

typedef void routine(void);

#define PLACE_IN_TABLE(name, count) PLACE_OF_##name,
enum { EACH_ROUTINE(PLACE_IN_TABLE) ROUTINES };

struct routine_table {
    int count;
    routine *routines[ROUTINES];
};

#endif
