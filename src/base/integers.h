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

/* The same for a band of 1. A tridiagonal solve is so quick that this must use vectors. */
INLINE bool are_tridiagonal_pivots(struct integers pivots, int64_t count, int64_t order)
{
    if (!pivots.at || count <= 0 || pivots.size != sizeof(int32_t) || count > INT32_MAX)
        return count <= 0 || are_band_pivots(pivots, count, order, 1);
    const uint32_t *rows = pivots.at;
    uint32_t distances = 0;
#pragma omp simd reduction(| : distances)
    for (int32_t i = 0; i < (int32_t)count; i++)
        distances |= rows[i] - 1 - (uint32_t)i;
    return distances <= 1 && rows[count - 1] <= smaller(order, INT32_MAX);
}

#endif
