/* The arguments of batches: which are illegal, and that nothing is then written. */
#include "../support/number.h"
#include "../support/tap.h"
#include "blatrs.h"

#include <string.h>

enum routine { SOLVE, GETRS, POTRS, ROUTINES };
enum { MOST = 18, N = 3, SYSTEMS = 4, ROOM = 2 * N * N * SYSTEMS, ANY = 77 };

/* As in tests/api: a pointer is 1 or 0, and ANY means that no value is illegal. */
static const struct signature {
    const char *name;
    int count;
    int64_t legal[MOST], illegal[MOST];
} signatures[ROUTINES] = {
    {"solve_batch",
     18,
     {BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_UPPER, BLATRS_TRANS, BLATRS_NON_UNIT, N, 2, 1, N, 9, 1,
      N, 6, SYSTEMS, 1, 0, 1, 0},
     {0, 0, 0, 0, 0, -1, -1, 0, N - 1, -1, 0, N - 1, -1, -1, 0, ANY, ANY, -1}},
    {"getrs_batch",
     17,
     {BLATRS_COL_MAJOR, BLATRS_TRANS, N, 2, 1, N, 9, 1, N, 1, N, 6, SYSTEMS, 1, 0, 1, 0},
     {0, 0, -1, -1, 0, N - 1, -1, 0, -1, 0, N - 1, -1, -1, 0, ANY, ANY, -1}},
    {"potrs_batch",
     15,
     {BLATRS_ROW_MAJOR, BLATRS_LOWER, N, 2, 1, N, 0, 1, 2, 6, SYSTEMS, 1, 0, 1, 0},
     {0, 0, -1, -1, 0, N - 1, -1, 0, 1, -1, -1, 0, ANY, ANY, -1}},
};

static bool returns(const struct precision *p, enum routine routine, const int64_t *v,
                    int32_t last_pivot, int expected)
{
    static const double zeros[ROOM];
    const int32_t pivots[N * SYSTEMS] = {1, 2, 3, 3, 3, 3, 2, 2, 3, 1, 2, last_pivot};
    struct {
        double b[ROOM], scale[ROOM];
        int results[SYSTEMS];
    } out;
    unsigned char before[sizeof out];
    memcpy(before, memset(&out, 0x3c, sizeof out), sizeof out);
    const int64_t *end = v + signatures[routine].count;
    const blatrs_options options = {.threads = (int32_t)end[-1]};
#define MATRICES(i) v[i] ? (const void *)zeros : NULL, v[(i) + 1], v[(i) + 2]
#define ALL_SIDES                                                                                  \
    end[-8] ? (void *)out.b : NULL, end[-7], end[-6], end[-5], end[-4] ? (void *)out.scale : NULL, \
        NULL, end[-2] ? out.results : NULL, &options
    const blatrs_layout layout = (blatrs_layout)v[0];
    const int result =
        routine == SOLVE   ? IN_PRECISION(p, blatrs_, solve_batch, layout, (blatrs_side)v[1],
                                          (blatrs_uplo)v[2], (blatrs_trans)v[3], (blatrs_diag)v[4],
                                          v[5], v[6], MATRICES(7), ALL_SIDES)
        : routine == GETRS ? IN_PRECISION(p, blatrs_, getrs_batch, layout, (blatrs_trans)v[1], v[2],
                                          v[3], MATRICES(4), v[7] ? pivots : NULL, v[8], ALL_SIDES)
                           : IN_PRECISION(p, blatrs_, potrs_batch, layout, (blatrs_uplo)v[1], v[2],
                                          v[3], MATRICES(4), ALL_SIDES);
    if (result != expected)
        return tap_fail("the result is %d, expected %d", result, expected);
    return (result >= 0 && end[-5] > 0) || memcmp(before, (unsigned char *)&out, sizeof out) == 0 ||
           tap_fail("something was written");
}

/* Each fault comes on top of the last, and earlier in the list of arguments. */
static bool refuses_each_fault(const struct precision *p, enum routine routine)
{
    const struct signature *s = &signatures[routine];
    int64_t v[MOST];
    memcpy(v, s->legal, sizeof v);
    bool passed = returns(p, routine, v, N, BLATRS_SINGULAR);
    if (routine == GETRS)
        passed &= returns(p, routine, v, 0, -8) && returns(p, routine, v, N + 1, -8);
    for (int i = s->count - 1; i >= 0; i--) {
        if (s->illegal[i] == ANY)
            continue;
        v[i] = s->illegal[i];
        /* Without a count, no pivot is known to be needed. */
        if (routine == GETRS && i == 7)
            v[12] = SYSTEMS;
        passed &= returns(p, routine, v, N, -(i + 1));
    }
    return passed;
}

/* B is 3 by 2, by columns. */
static bool knows_what_overlaps(const struct precision *p)
{
    static const struct {
        int64_t ldb, stride, count;
        bool is_legal;
    } cases[] = {{3, 5, 2, false},  {3, 0, 2, false},
                 {3, 0, 1, true},   {12, 3, 4, true},
                 {11, 3, 4, false}, {9, 3, 4, false},
                 {6, 9, 4, true},   {7, 4, 2, true},
                 {7, 4, 3, false},  {3, INT64_MAX / 4, 4, false}};
    bool passed = true;
    for (int i = 0; i < COUNT(cases); i++) {
        int64_t v[MOST];
        memcpy(v, signatures[SOLVE].legal, sizeof v);
        v[11] = cases[i].ldb;
        v[12] = cases[i].stride;
        v[13] = cases[i].count;
        passed &= returns(p, SOLVE, v, N, cases[i].is_legal ? BLATRS_SINGULAR : -13) ||
                  tap_fail("case %d", i);
    }
    return passed;
}

static bool takes_empty_batches(void)
{
    double scale[4] = {0};
    int64_t exponent[4] = {1, 1, 1, 1};
    int results[2] = {7, 7};
    return blatrs_dgetrs_batch(BLATRS_COL_MAJOR, BLATRS_NO_TRANS, N, 2, NULL, N, 9, NULL, N, NULL,
                               N, 6, 0, NULL, NULL, NULL, NULL) == 0 &&
           blatrs_dpotrs_batch(BLATRS_COL_MAJOR, BLATRS_UPPER, 0, 2, NULL, 1, 0, NULL, 1, 0, 2,
                               scale, exponent, results, NULL) == 0 &&
           scale[3] == 1 && exponent[3] == 0 && results[1] == 0;
}

int main(void)
{
    EACH_PRECISION (p) {
        for (enum routine routine = SOLVE; routine < ROUTINES; routine++)
            tap_ok(refuses_each_fault(p, routine), "%c%s: illegal arguments", p->letter,
                   signatures[routine].name);
        tap_ok(knows_what_overlaps(p), "%c: right-hand sides may interleave, but not overlap",
               p->letter);
    }
    tap_ok(takes_empty_batches(), "a batch of no systems, and one of empty systems");
    return tap_done();
}
