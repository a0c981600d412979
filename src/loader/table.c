/* The one thing that a drop-in's core exports. */
#include "loader/routines.h"

#define DECLARE(name, count) routine name;
#define ADDRESS(name, count) name,
EACH_ROUTINE(DECLARE)

BLATRS_EXPORT extern const struct routine_table blatrs_routine_table;
const struct routine_table blatrs_routine_table = {ROUTINES, {EACH_ROUTINE(ADDRESS)}};
