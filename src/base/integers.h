/* A caller's array of integers or of Fortran's logicals, which have 32 bits or 64. */
#ifndef BLATRS_INTEGERS_H
#define BLATRS_INTEGERS_H

#include "base/common.h"

struct integers {
    const void *at;
    size_t size;
};

#define INTEGERS(array) ((struct integers){(array), sizeof *(array)})

INLINE int64_t integer_at(struct integers list, int64_t i)
{
    return list.size == sizeof(int64_t) ? ((const int64_t *)list.at)[i]
                                        : ((const int32_t *)list.at)[i];
}

/* Whether the first `count` are one-based numbers of rows. */
INLINE bool are_rows_up_to(struct integers pivots, int64_t count, int64_t rows)
{
    bool legal = pivots.at || count <= 0;
    for (int64_t i = 0; i < count && pivots.at; i++)
        legal &= (uint64_t)integer_at(pivots, i) - 1 < (uint64_t)rows;
    return legal;
}

/* Whether the first `count` interchange each row with one that its column's band reaches. */
INLINE bool are_band_pivots(struct integers pivots, int64_t count, int64_t order, int64_t band)
{
    bool legal = pivots.at || count == 0;
    for (int64_t i = 0; i < count && legal; i++) {
        const int64_t pivot = integer_at(pivots, i);
        legal = pivot > i && pivot <= order && pivot - 1 - i <= band;
    }
    return legal;
}

#endif
