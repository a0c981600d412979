/* A call from Python, as arrays of any precision. */
#ifndef BLATRS_PYTHON_CALL_H
#define BLATRS_PYTHON_CALL_H

#include "base/common.h"

#define EACH_ROUTINE(with)                                                                      \
    with(SOLVE) with(GETRS) with(POTRS) with(SYTRS) with(HETRS) with(SOLVE_SHIFTED)             \
        with(SOLVE_SCHUR) with(SOLVE_SYLVESTER) with(GTTRS) with(PTTRS) with(SOLVE_BANDED)      \
            with(GBTRS) with(PBTRS) with(TBCON) with(GBCON) with(PBCON) with(TRCON) with(GECON) \
                with(POCON) with(SYCON) with(HECON) with(GTCON)
#define AS_CONSTANT(name) name,

enum routine { EACH_ROUTINE(AS_CONSTANT) ROUTINES };

static inline bool is_band_routine(enum routine routine)
{
    return routine >= SOLVE_BANDED && routine <= PBCON;
}

static inline bool is_tridiagonal_routine(enum routine routine)
{
    return routine == GTTRS || routine == PTTRS || routine == GTCON;
}

static inline bool is_estimator(enum routine routine)
{
    return routine >= TBCON;
}

static inline bool has_pivots(enum routine routine)
{
    return routine == GETRS || routine == SYTRS || routine == HETRS || routine == GBTRS ||
           routine == GBCON || routine == SYCON || routine == HECON || routine == GTTRS ||
           routine == GTCON;
}

/* A run of matrices. A vector is one line. Steps are in entries. */
struct operand {
    char *at; /* null for none */
    int64_t rows, columns, leading, stride;
    int parts; /* of an entry */
};

/* OTHER has the pivots, the shifts, or the B of a Sylvester equation. An estimator finds its norm
 * in X, and leaves rcond there. Of tridiagonal factors MATRIX is the diagonal, as one row. */
enum { MATRIX, OTHER, BELOW, ABOVE, FAR_ABOVE, X, EXPONENT, OPERANDS };

typedef unsigned operand_set; /* a bit for each */

struct call {
    enum routine routine;
    blatrs_layout layout;
    blatrs_uplo uplo;
    blatrs_diag diag;
    blatrs_trans trans, other_trans; /* the first also stands for an estimator's norm */
    int sign;
    int64_t kl; /* of a band LU */
    bool is_stack;
    int64_t count;
    struct operand of[OPERANDS];
};

/* Beside the BLATRS_ results. A zero pivot adds its row. */
enum { INPUT_NOT_FINITE = 16, ZERO_PIVOT };

/* call.c, in each precision. The first returns one of those two, or 0. */
struct precision {
    int64_t (*examine)(const struct call *call, operand_set unseen, bool checks_finite);
    int (*run)(const struct call *call);
};

extern const struct precision blatrs_sfor_python, blatrs_dfor_python, blatrs_cfor_python,
    blatrs_zfor_python;

#endif
