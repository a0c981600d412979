/* The one thing that the module exports. */
#include "fronts/scalapack/routines.h"

#define DECLARE(name, count) routine name;
#define ADDRESS(name, count) name,
EACH_ROUTINE(DECLARE)

BLATRS_EXPORT extern routine *const blatrs_routine_table[ROUTINES];
routine *const blatrs_routine_table[ROUTINES] = {EACH_ROUTINE(ADDRESS)};
