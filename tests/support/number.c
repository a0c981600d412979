#include "number.h"

#include <float.h>

_Static_assert(LDBL_MANT_DIG >= 64 && LDBL_MAX_EXP >= 16384,
               "the reference needs a long double that is wider than double");

const struct precision precisions[PRECISIONS] = {
    {'s', false, true, 4, 4, 24, -149, 128, 103, 0x1p-24L, FLT_MAX, 0x1p-149L},
    {'d', false, false, 8, 8, 53, -1074, 1024, 970, 0x1p-53L, DBL_MAX, 0x1p-1074L},
    {'c', true, true, 4, 8, 24, -149, 128, 103, 0x1p-24L, FLT_MAX, 0x1p-149L},
    {'z', true, false, 8, 16, 53, -1074, 1024, 970, 0x1p-53L, DBL_MAX, 0x1p-1074L},
};

const struct precision *precision_named(char letter)
{
    const struct precision *p = precisions;
    while (p->letter != letter && p + 1 < precisions + PRECISIONS)
        p++;
    return p;
}
