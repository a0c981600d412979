/* A caller's array of integers or of Fortran's logicals, which have 32 bits or 64. */
#ifndef BLATRS_INTEGERS_H
#define BLATRS_INTEGERS_H

#include "core/common.h"

struct integers {
    const void *at;
    size_t size;
};

INLINE int64_t integer_at(struct integers list, int64_t i)
{
    return list.size == sizeof(int64_t) ? ((const int64_t *)list.at)[i]
                                        : ((const int32_t *)list.at)[i];
}

#endif
