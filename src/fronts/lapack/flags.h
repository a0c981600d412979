/* Fortran's letters as the native constants. One that is illegal gives a constant that is too. */
#ifndef BLATRS_FLAGS_H
#define BLATRS_FLAGS_H

#include "fronts/api/arguments.h"

/* Not toupper, which depends on the locale. */
INLINE bool is_flag(const char *flag, char capital)
{
    return *flag == capital || *flag == capital - 'A' + 'a';
}

INLINE blatrs_uplo uplo_of(const char *flag)
{
    return is_flag(flag, 'U') ? BLATRS_UPPER : is_flag(flag, 'L') ? BLATRS_LOWER : (blatrs_uplo)0;
}

INLINE blatrs_trans trans_of(const char *flag)
{
    return is_flag(flag, 'N')   ? BLATRS_NO_TRANS
           : is_flag(flag, 'T') ? BLATRS_TRANS
           : is_flag(flag, 'C') ? BLATRS_CONJ_TRANS
                                : (blatrs_trans)0;
}

INLINE blatrs_diag diag_of(const char *flag)
{
    return is_flag(flag, 'N') ? BLATRS_NON_UNIT : is_flag(flag, 'U') ? BLATRS_UNIT : (blatrs_diag)0;
}

INLINE blatrs_norm norm_of(const char *flag)
{
    return *flag == '1' || is_flag(flag, 'O') ? BLATRS_NORM_ONE
           : is_flag(flag, 'I')               ? BLATRS_NORM_INF
                                              : (blatrs_norm)0;
}

/* The position of the first illegal one of the four arguments that ?TRTRS starts with, or 0. */
INLINE int first_illegal_of_triangle(const char *uplo, const char *trans, const char *diag,
                                     int64_t n)
{
    return !is_uplo(uplo_of(uplo))      ? 1
           : !is_trans(trans_of(trans)) ? 2
           : !is_diag(diag_of(diag))    ? 3
           : n < 0                      ? 4
                                        : 0;
}

/* The same for the five that every ?LATRS starts with. */
INLINE int first_illegal_of_latrs(const char *uplo, const char *trans, const char *diag,
                                  const char *normin, int64_t n)
{
    const int illegal = first_illegal_of_triangle(uplo, trans, diag, 0);
    return illegal ? illegal : !is_flag(normin, 'Y') && !is_flag(normin, 'N') ? 4 : n < 0 ? 5 : 0;
}

/* The same for the four of every ?TRCON. */
INLINE int first_illegal_of_trcon(const char *norm, const char *uplo, const char *diag, int64_t n)
{
    return !is_norm(norm_of(norm))   ? 1
           : !is_uplo(uplo_of(uplo)) ? 2
           : !is_diag(diag_of(diag)) ? 3
           : n < 0                   ? 4
                                     : 0;
}

/* A routine's name for an error handler, such as NAME("P", "LATRS"). */
#define NAME(prefix, name)                                     \
    (SINGLE ? (PARTS == 1 ? prefix "S" name : prefix "C" name) \
            : (PARTS == 1 ? prefix "D" name : prefix "Z" name))

/* Rounded up, with no arithmetic that could trap or depend on the host's rounding. */
INLINE real size_as_real(int64_t size)
{
    const int64_t unit = INT64_C(1) << larger(0, 64 - __builtin_clzll((uint64_t)size | 1) - DIGITS);
    return (real)round_up(size, unit);
}

/* The answer to a query for workspace. */
INLINE void report_size(scalar *work, int64_t size)
{
    set_entry((real *)work, size_as_real(size));
}

/* Hosts warn when rcond < eps, which a NaN would slip through. */
INLINE real rcond_for_hosts(int result, real rcond, const real *anorm, int64_t order)
{
    if (anorm && isnan(*anorm))
        return *anorm;
    return order == 0 ? 1 : result == BLATRS_OK ? rcond : 0;
}

#endif
