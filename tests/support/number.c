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

static uint64_t hash;

void digest(const struct precision *p, const void *array, int64_t count)
{
    for (int64_t i = 0; i < count * (1 + p->is_complex); i++) {
        const union {
            double value;
            uint64_t bits;
        } part = {p->is_single ? (double)((const float *)array)[i] : ((const double *)array)[i]};
        hash = (hash ^ hash >> 29 ^ (isnan(part.value) ? 1 : part.bits)) * UINT64_C(0x100000001b3);
    }
}

uint64_t digest_so_far(void)
{
    return hash;
}
