/* The drop-in with no memory at all: nothing can be allocated, and the reserve is too small. */
#include "config.h"

#include "../support/lapack.h"
#include "../support/random.h"
#include "../support/script.h"
#include "../support/tap.h"

#include <errno.h>
#include <inttypes.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

static bool refuses;
static int64_t refusals;

BLATRS_EXPORT int posix_memalign(void **memory, size_t alignment, size_t size)
{
    refusals += refuses;
    *memory = refuses ? NULL : memalign(alignment, size);
    return *memory ? 0 : ENOMEM;
}

enum { ORDER = (1 << 21) + 7 };

/* Two sets of arrays, to solve with memory and without. */
struct band {
    const struct precision *p;
    void *ab, *x[2], *work;
    int32_t *pivots;
};

/* ?gbtrf's storage for kl = ku = 1. With U alone, x grows by `slope` in each row. */
static struct band new_band(const struct precision *p, long double slope)
{
    const struct band b = {p,
                           allocate(4 * (int64_t)ORDER, p->size),
                           {allocate(ORDER, p->size), allocate(ORDER, p->size)},
                           allocate(4 * (int64_t)ORDER, p->size),
                           allocate(ORDER, sizeof(int32_t))};
    for (int64_t j = 0; j < ORDER; j++) {
        put(p, b.ab, 4 * j + 1, -slope);
        put(p, b.ab, 4 * j + 2, 1);
        put(p, b.ab, 4 * j + 3, make_number(0.25L, 0.25L));
        put(p, b.x[0], j, 1);
        b.pivots[j] = (int32_t)(j + 1 + (j % 3 == 0 && j + 1 < ORDER));
    }
    memcpy(b.x[1], b.x[0], (size_t)(ORDER * p->size));
    return b;
}

static bool agrees_and_ends(struct band b, bool passed)
{
    long double peak = 0;
    for (int64_t i = 0; i < ORDER; i++)
        peak = fmaxl(peak, size_of(get(b.p, b.x[0], i)));
    for (int64_t i = 0; i < ORDER && passed; i++)
        passed = size_of(get(b.p, b.x[0], i) - get(b.p, b.x[1], i)) <= 64 * b.p->roundoff * peak ||
                 tap_fail("entry %" PRId64 " differs", i);
    free(b.ab);
    free(b.x[0]);
    free(b.x[1]);
    free(b.work);
    free(b.pivots);
    return passed && peak > 0 && is_finite(peak);
}

static bool solves_band_lu(const struct precision *p, const char *trans)
{
    const struct band b = new_band(p, 0.25L);
    int32_t info[2];
    for (int turn = 0; turn < 2; turn++) {
        refuses = turn;
        CALL_LAPACK(drop_in(p, "gbtrs"), trans, INTEGER(ORDER), INTEGER(1), INTEGER(1), INTEGER(1),
                    b.ab, INTEGER(4), b.pivots, b.x[turn], INTEGER(ORDER), &info[turn]);
    }
    refuses = false;
    return agrees_and_ends(b, info[0] == 0 && info[1] == 0);
}

/* The solution doubles in each row. With a zero pivot it is a null vector. */
static bool scales_band(const struct precision *p, bool singular)
{
    const struct band b = new_band(p, 2);
    double scale[2][1];
    int32_t info[2];
    put(p, b.ab, 4 * 5000 + 2, !singular);
    for (int turn = 0; turn < 2; turn++) {
        refuses = turn;
        CALL_LAPACK(drop_in(p, "latbs"), "U", "N", "N", "Y", INTEGER(ORDER), INTEGER(2), b.ab,
                    INTEGER(4), b.x[turn], scale[turn], b.work, &info[turn]);
    }
    refuses = false;
    /* One may have been rounded to just above a power of two, and the other not. */
    const long double ratio = size_of(get(p, b.x[0], 0)) / size_of(get(p, b.x[1], 0));
    for (int64_t i = 0; i < ORDER && ratio != 1; i++)
        put(p, b.x[1], i, ratio * get(p, b.x[1], i));
    return agrees_and_ends(b, info[1] == 0 && get_real(p, scale[1], 0) == 0 && ratio > 0.4L &&
                                  ratio < 2.1L);
}

static bool estimates_band(const struct precision *p)
{
    const struct band b = new_band(p, 0.25L);
    double anorm[1], rcond[2][1];
    int32_t info;
    put_real(p, anorm, 0, 2);
    for (int turn = 0; turn < 2; turn++) {
        refuses = turn;
        CALL_LAPACK(drop_in(p, "gbcon"), "1", INTEGER(ORDER), INTEGER(1), INTEGER(1), b.ab,
                    INTEGER(4), b.pivots, anorm, rcond[turn], b.work, b.x[1], &info);
    }
    refuses = false;
    const long double ratio = get_real(p, rcond[1], 0) / get_real(p, rcond[0], 0);
    return agrees_and_ends(b, info == 0 && ratio > 0.5L && ratio < 2);
}

/* Those that would fit the stack are too small to be refused anything. */
/* The library keeps its latest workspace, until a solve needs one of a very different size. */
static bool gives_up_workspace(int64_t columns)
{
    const int64_t order = 1024;
    double *zeros = allocate(order * (order + columns), sizeof *zeros), scale[512];
    const int result = blatrs_dsolve(BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_LOWER, BLATRS_NO_TRANS,
                                     BLATRS_UNIT, order, columns, zeros, order,
                                     zeros + order * order, order, scale, NULL, NULL);
    free(zeros);
    return result == BLATRS_NO_MEMORY;
}

double *blatrs_borrow_memory(int64_t count);
void blatrs_return_memory(double *memory);

/* No dense matrix is too large for the reserve, so this holds it, as another thread might. */
static bool solves_indefinite(const struct precision *p, bool upper)
{
    enum { INDEFINITE_ORDER = 3100 };
    bool cholesky;
    uint64_t random = 1 + upper;
    struct trial t = {
        new_system(p, variant_for(INDEFINITE, upper ? 0 : 2, &cholesky), INDEFINITE_ORDER, 1, 0),
        .has_factors = true};
    memset(t.s.a, 0, (size_t)(t.s.a_count * p->size));
    t.product =
        (struct product){.indefinite = allocate(t.s.order, sizeof(int32_t)), .hermitian = upper};
    for (int64_t k = 0; k < t.s.order; k++) {
        const int64_t other = random_between(&random, k, k + 9 < t.s.order ? k + 9 : t.s.order - 1);
        set_b(&t.s, k, 0, 1);
        set_coefficient(&t.s, k, k, k % 3 == 0 ? 3 : 0.25L);
        set_coefficient(&t.s, other, k, make_number(other == k ? 1 : 0.1L, 0.1L));
        if (k % 3 == 2)
            set_coefficient(&t.s, k, k - 1, make_number(2, 1));
        set_indefinite_pivot(&t.s, &t.product, k - (k % 3 == 2),
                             (struct indefinite_pivot){1 + (k % 3 == 2), other});
    }
    struct answer answers[2];
    for (int turn = 0; turn < 2; turn++) {
        refuses = turn;
        double *held = turn && (gives_up_workspace(512) || gives_up_workspace(16))
                           ? blatrs_borrow_memory(1)
                           : NULL;
        answers[turn] = solve_by_lapack(drop_in, &t);
        if (held)
            blatrs_return_memory(held);
    }
    refuses = false;
    bool passed = answers[1].result == 0 && !same_bits(&t.s, &answers[0], &answers[1]);
    for (int64_t i = 0; i < t.s.order; i++)
        passed &= size_of(get(p, answers[0].x, i) - get(p, answers[1].x, i)) <= 64 * p->roundoff;
    free_answer(&answers[0]);
    free_answer(&answers[1]);
    free_trial(&t);
    return passed;
}

static bool solves_equations(const struct precision *p)
{
    uint64_t random = 1;
    bool passed = true;
    int64_t refused = 0;
    for (int judged = 0; judged < 6 && passed;) {
        uint8_t room[LONGEST_SCRIPT];
        struct script s = random_script(room, &random);
        struct equation e = scripted_equation(&s, p, 130);
        e.transa = e.transa == BLATRS_TRANS ? BLATRS_CONJ_TRANS : e.transa;
        e.transb = e.transb == BLATRS_TRANS ? BLATRS_CONJ_TRANS : e.transb;
        const struct solution native = solve_equation(&e, 1);
        if (e.a.order * e.b.order * p->size > 48L * 1024 && native.result == BLATRS_OK &&
            native.exponent > p->lowest) {
            refuses = true;
            passed = gives_up_workspace(512) || gives_up_workspace(16);
            const int64_t before = refusals;
            const struct solution found =
                solve_equation_by(drop_in, judged++ % 2 ? "trsyl" : "trsyl3", &e);
            refuses = false;
            refused += refusals - before;
            passed &= has_small_sylvester_residual(&e, &found) && found.exponent >= native.exponent;
            free(found.x);
        }
        free(native.x);
        free_equation(&e);
    }
    return passed && refused >= 6;
}

int main(void)
{
    EACH_PRECISION (p) {
        tap_ok(solves_band_lu(p, "N") && solves_band_lu(p, "C"), "%c: a long band LU", p->letter);
        tap_ok(scales_band(p, false) && scales_band(p, true),
               "%c: a long band that overflows, or is singular", p->letter);
        if (p->is_single)
            tap_ok(estimates_band(p), "%c: its condition", p->letter);
        if (p->letter == 'c')
            tap_ok(solves_indefinite(p, false) && solves_indefinite(p, true),
                   "c: indefinite factors");
        tap_ok(solves_equations(p), "%c: Sylvester equations", p->letter);
    }
    return tap_done();
}
