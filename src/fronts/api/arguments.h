/* Checks that the entry points share. */
#ifndef BLATRS_ARGUMENTS_H
#define BLATRS_ARGUMENTS_H

#include "factors/indefinite/indefinite.h"
#include "host/calls.h"
#include "solve/problem.h"

INLINE bool is_layout(blatrs_layout layout)
{
    return layout == BLATRS_ROW_MAJOR || layout == BLATRS_COL_MAJOR;
}

INLINE bool is_uplo(blatrs_uplo uplo)
{
    return uplo == BLATRS_UPPER || uplo == BLATRS_LOWER;
}

INLINE bool is_trans(blatrs_trans trans)
{
    return trans == BLATRS_NO_TRANS || trans == BLATRS_TRANS || trans == BLATRS_CONJ_TRANS;
}

INLINE bool is_side(blatrs_side side)
{
    return side == BLATRS_LEFT || side == BLATRS_RIGHT;
}

INLINE bool is_norm(blatrs_norm norm)
{
    return norm == BLATRS_NORM_ONE || norm == BLATRS_NORM_INF;
}

INLINE bool is_diag(blatrs_diag diag)
{
    return diag == BLATRS_NON_UNIT || diag == BLATRS_UNIT;
}

/* Whether `lines` runs of `length` entries can lie `leading` apart in one address space. */
INLINE bool is_leading_dimension(int64_t leading, int64_t length, int64_t lines)
{
    if (leading < larger(1, length))
        return false;
    if (length == 0 || lines == 0)
        return true;
    int64_t extent;
    return !__builtin_mul_overflow(leading, lines - 1, &extent) &&
           extent <= PTRDIFF_MAX / (int64_t)sizeof(scalar) - length;
}

INLINE bool is_length(int64_t length)
{
    return length >= 0 && is_leading_dimension(larger(1, length), length, 1);
}

INLINE bool are_options(const blatrs_options *options)
{
    if (!options)
        return true;
    int64_t reserved = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < sizeof options->reserved / sizeof *options->reserved; i++)
        reserved |= options->reserved[i];
    return options->threads >= 0 && options->estimator_columns >= 0 && reserved == 0;
}

/* Whether `leading` holds a diagonal and `band` more, in each of `order` columns. */
INLINE bool is_band_dimension(int64_t leading, int64_t band, int64_t order)
{
    return band < leading && is_leading_dimension(leading, band + 1, order);
}

/* ?gbtrf needs kl more diagonals than the matrix has. */
INLINE bool is_band_lu_dimension(int64_t leading, int64_t kl, int64_t ku, int64_t order)
{
    return kl < INT64_MAX / 4 && ku < INT64_MAX / 4 &&
           is_band_dimension(leading, 2 * kl + ku, order);
}

/* If B is empty, nothing else bounds the number of scales. */
INLINE bool is_count_of_scales(int64_t count)
{
    return count >= 0 && count <= PTRDIFF_MAX / (int64_t)sizeof(int64_t);
}

/* 0, or the result for the first illegal one of what ?gttrf leaves, from `position`. */
INLINE int check_diagonals(int64_t n, const scalar *dl, const scalar *d, const scalar *du,
                           const scalar *du2, const int32_t *ipiv, int position)
{
    return !dl && n > 1                                    ? -position
           : !d && n > 0                                   ? -(position + 1)
           : !du && n > 1                                  ? -(position + 2)
           : !du2 && n > 2                                 ? -(position + 3)
           : !are_tridiagonal_pivots(INTEGERS(ipiv), n, n) ? -(position + 4)
                                                           : 0;
}

INLINE bool are_bunch_kaufman_pivots(const int32_t *pivots, int64_t order, blatrs_uplo uplo)
{
    return pivots ? pivoting_of(INTEGERS(pivots), order, uplo == BLATRS_UPPER) == BUNCH_KAUFMAN
                  : order == 0;
}

#endif
