/* Illegal arguments of the solves with factors, bands and shifts. */
#include "../support/number.h"
#include "../support/tap.h"
#include "blatrs.h"

#include <string.h>

enum routine { GETRS, POTRS, BANDED, SHIFTED, GTTRS, PTTRS, SCHUR, ROUTINES };
enum { MOST = 14, N = 3 };

/* Every argument in the widest type, from position 1. A pointer is 1, or 0 for null. An illegal
 * value of ANY means that the argument has none. */
#define ANY 77
static const struct signature {
    const char *name;
    int count;
    int64_t legal[MOST], illegal[MOST];
} signatures[ROUTINES] = {
    {"getrs",
     12,
     {BLATRS_COL_MAJOR, BLATRS_TRANS, N, 2, 1, N, 1, 1, N, 1, 0, 0},
     {0, 0, -1, -1, 0, N - 1, 0, 0, N - 1, 0, ANY, -1}},
    {"potrs",
     11,
     {BLATRS_ROW_MAJOR, BLATRS_LOWER, N, 2, 1, N, 1, 2, 1, 0, 0},
     {0, 0, -1, -1, 0, INT64_MAX, 0, 1, 0, ANY, -1}},
    {"solve_banded",
     13,
     {BLATRS_UPPER, BLATRS_NO_TRANS, BLATRS_NON_UNIT, N, 1, 2, 1, 2, 1, N, 1, 0, 0},
     {0, 0, 0, -1, -1, -1, 0, 1, 0, N - 1, 0, ANY, -1}},
    {"solve_shifted",
     14,
     {BLATRS_COL_MAJOR, BLATRS_RIGHT, BLATRS_UPPER, BLATRS_NO_TRANS, 2, N, 1, N, 1, 1, 2, 1, 0, 0},
     {0, 0, 0, 0, -1, -1, 0, N - 1, 0, 0, 1, 0, ANY, -1}},
    {"gttrs",
     14,
     {BLATRS_ROW_MAJOR, BLATRS_CONJ_TRANS, N, 2, 1, 1, 1, 1, 1, 1, 2, 1, 0, 0},
     {0, 0, -1, -1, 0, 0, 0, 0, 0, 0, 1, 0, ANY, -1}},
    {"pttrs",
     11,
     {BLATRS_COL_MAJOR, BLATRS_UPPER, N, 2, 1, 1, 1, N, 1, 0, 0},
     {0, 0, INT64_MAX, -1, 0, 0, 0, N - 1, 0, ANY, -1}},
    {"solve_schur",
     12,
     {BLATRS_COL_MAJOR, BLATRS_TRANS, N, 2, 1, N, 1, 1, N, 1, 0, 0},
     {0, 0, -1, -1, 0, N - 1, 0, 0, N - 1, 0, ANY, -1}},
};

static bool returns(const struct precision *p, enum routine routine, const int64_t *v,
                    int32_t pivot, int expected)
{
    static const double zeros[2 * N * N];
    const int32_t pivots[N] = {1, pivot, 3};
    double out[2][2 * N * N];
    unsigned char before[sizeof out];
    memcpy(before, memset(out, 0x3c, sizeof out), sizeof out);
    const int64_t *end = v + signatures[routine].count;
#define INPUT(i) (v[i] ? (const void *)zeros : NULL)
#define RIGHT_SIDES                                                                  \
    end[-5] ? (void *)out[0] : NULL, end[-4], end[-3] ? (void *)out[1] : NULL, NULL, \
        &(blatrs_options)                                                            \
    {                                                                                \
        .threads = (int32_t)end[-1]                                                  \
    }
#define SCHUR_FORM (blatrs_layout) v[0], (blatrs_trans)v[1], v[2], v[3], INPUT(4), v[5], INPUT(6)
    const int result =
        routine == GTTRS ? IN_PRECISION(p, blatrs_, gttrs, (blatrs_layout)v[0], (blatrs_trans)v[1],
                                        v[2], v[3], INPUT(4), INPUT(5), INPUT(6), INPUT(7),
                                        v[8] ? pivots : NULL, RIGHT_SIDES)
        : routine == PTTRS ? IN_PRECISION(p, blatrs_, pttrs, (blatrs_layout)v[0], (blatrs_uplo)v[1],
                                          v[2], v[3], INPUT(4), INPUT(5), RIGHT_SIDES)
        : routine == SCHUR ? p->is_single ? blatrs_ssolve_schur(SCHUR_FORM, RIGHT_SIDES)
                                          : blatrs_dsolve_schur(SCHUR_FORM, RIGHT_SIDES)
        : routine == GETRS
            ? IN_PRECISION(p, blatrs_, getrs, (blatrs_layout)v[0], (blatrs_trans)v[1], v[2], v[3],
                           INPUT(4), v[5], v[6] ? pivots : NULL, RIGHT_SIDES)
        : routine == POTRS ? IN_PRECISION(p, blatrs_, potrs, (blatrs_layout)v[0], (blatrs_uplo)v[1],
                                          v[2], v[3], INPUT(4), v[5], RIGHT_SIDES)
        : routine == BANDED
            ? IN_PRECISION(p, blatrs_, solve_banded, (blatrs_uplo)v[0], (blatrs_trans)v[1],
                           (blatrs_diag)v[2], v[3], v[4], v[5], INPUT(6), v[7], RIGHT_SIDES)
            : IN_PRECISION(p, blatrs_, solve_shifted, (blatrs_layout)v[0], (blatrs_side)v[1],
                           (blatrs_uplo)v[2], (blatrs_trans)v[3], v[4], v[5], INPUT(6), v[7],
                           INPUT(8), RIGHT_SIDES);
    if (result != expected)
        return tap_fail("the result is %d, expected %d", result, expected);
    return result >= 0 || memcmp(before, (unsigned char *)out, sizeof out) == 0 ||
           tap_fail("something was written");
}

/* Each fault comes on top of the last, and earlier in the list of arguments. */
static bool refuses_each_fault(const struct precision *p, enum routine routine)
{
    const struct signature *s = &signatures[routine];
    int64_t v[MOST];
    memcpy(v, s->legal, sizeof v);
    bool passed = returns(p, routine, v, 3, BLATRS_SINGULAR);
    if (routine == GETRS)
        passed &= returns(p, routine, v, 0, -7) && returns(p, routine, v, N + 1, -7);
    if (routine == GTTRS)
        passed &= returns(p, routine, v, 1, -9) && returns(p, routine, v, N + 1, -9);
    for (int i = s->count - 1; i >= 0; i--) {
        if (s->illegal[i] == ANY)
            continue;
        v[i] = s->illegal[i];
        passed &= returns(p, routine, v, 3, -(i + 1));
    }
    return passed;
}

static bool refuses_other_faults(void)
{
    const double ones[N * N] = {1, 1, 1, 1, 1, 1, 1, 1, 1};
    const int32_t pivots[N] = {2, 3, 3}, beyond[N] = {1, 2, 4};
    blatrs_complex_double b[N] = {5};
    double out = 5;
#define GTCON(norm, n, dl, pivots, anorm, rcond) \
    blatrs_dgtcon(norm, n, dl, ones, ones, ones, pivots, anorm, rcond, NULL)
    return blatrs_dsolve_schur(BLATRS_COL_MAJOR, BLATRS_NO_TRANS, N, 1, ones, N, b, b, N, &out,
                               NULL, NULL) == -5 &&
           GTCON((blatrs_norm)0, N, ones, pivots, 1, &out) == -1 &&
           GTCON(BLATRS_NORM_ONE, -1, ones, pivots, 1, &out) == -2 &&
           GTCON(BLATRS_NORM_ONE, N, NULL, pivots, 1, &out) == -3 &&
           GTCON(BLATRS_NORM_ONE, N, ones, beyond, 1, &out) == -7 &&
           GTCON(BLATRS_NORM_ONE, N, ones, pivots, -1, &out) == -8 &&
           GTCON(BLATRS_NORM_ONE, N, ones, pivots, 1, NULL) == -9 && out == 5 && b[0] == 5 &&
           GTCON(BLATRS_NORM_ONE, 0, NULL, NULL, 1, &out) == BLATRS_OK && out == 1;
}

int main(void)
{
    EACH_PRECISION (p)
        for (enum routine routine = GETRS; routine < (p->is_complex ? SCHUR : ROUTINES); routine++)
            tap_ok(refuses_each_fault(p, routine), "%c%s: illegal arguments", p->letter,
                   signatures[routine].name);
    tap_ok(refuses_other_faults(), "overlapping blocks, and the arguments of dgtcon");
    return tap_done();
}
