#include "judge.h"

#include "../support/batch.h"
#include "../support/blas.h"
#include "../support/eigenvectors.h"
#include "../support/estimate.h"
#include "../support/families.h"
#include "../support/resolvent.h"
#include "../support/script.h"
#include "../support/tridiagonal.h"

#include <stdlib.h>

enum task { SOLVE, SOLVE_WITHOUT_SCALE, ESTIMATE, EIGENVECTORS, SYLVESTER };

/* Most problems are small and narrow, for speed. Threads and gemm need the largest. */
static int64_t most_order(int size, int64_t small, int64_t medium, int64_t large)
{
    return size < 208 ? small : size < 254 ? medium : large;
}

static bool passes_blas(struct script s, const struct precision *p, int64_t order, int64_t columns,
                        uint64_t random)
{
    struct trial t = scripted_blas_trial(&s, p, order, columns);
    const bool passed = passes_trial(&t, 3, 3, &random);
    free_trial(&t);
    return passed;
}

static bool passes_task(struct trial t, enum task task, uint64_t random)
{
    t.unscaled = task == SOLVE_WITHOUT_SCALE;
    const bool has_batch = task == SOLVE && t.s.order <= 40 && !t.s.ab && !t.s.shift &&
                           !t.product.ab && !t.product.indefinite;
    const bool passed = task == ESTIMATE ? passes_estimates(&t)
                                         : (!has_batch || passes_in_batches(&t, &random)) &&
                                               passes_trial(&t, 3, 3, &random);
    free_trial(&t);
    return passed;
}

static bool passes_tridiagonal(struct trial t, enum task task, uint64_t random)
{
    if (make_tridiagonal(&t, task != ESTIMATE, random))
        return passes_task(t, task, random);
    free_trial(&t);
    return true;
}

static bool passes_schur(struct script s, const struct precision *p, int64_t order, int size)
{
    struct resolvent r = scripted_resolvent(&s, p, order, size % 16 == 15 ? 80 : 9);
    const bool passed = passes_resolvent(&r, size % 2);
    free_resolvent(&r);
    return passed;
}

static bool passes_family(struct script *s, const struct precision *p, enum task task,
                          enum routine_kind routine, int64_t order, int64_t columns)
{
    struct draw d = {choose(s, FAMILIES)};
    d.data = choose(s, KINDS_OF_DATA);
    d.decades = choose(s, 41) - 20;
    d.order = choose_size(s, order < 300 ? order : 300);
    d.columns = choose_size(s, columns < 40 ? columns : 40);
    d.seed = (uint64_t)choose(s, 256);
    const bool is_indefinite = routine == FACTORS && d.seed % 2;
    return passes_task(family_trial(p, is_indefinite ? INDEFINITE : routine, task != SOLVE, &d),
                       task, d.seed) &&
           (routine != BAND_FACTORS ||
            passes_tridiagonal(family_trial(p, routine, true, &d), task, d.seed));
}

static bool passes_system(struct script *s, const struct precision *p, enum task task, int size)
{
    static const enum routine_kind routines[] = {TRIANGLE, BAND,    FACTORS, BAND_FACTORS,
                                                 TRIANGLE, SHIFTED, BAND};
    const enum routine_kind routine = routines[choose(s, task == SOLVE ? 7 : 4)];
    const uint64_t random = (uint64_t)size;
    const int64_t order = task == ESTIMATE  ? most_order(size, 20, 80, 270)
                          : routine == BAND ? most_order(size, 450, 1100, 1100)
                                            : most_order(size, 140, 300, 1100);
    const int64_t columns = task == ESTIMATE ? 1 : size % 16 == 15 ? INT32_MAX : 16;
    /* The same bytes make more problems: one that users solve, and one for the BLAS, a real
     * Schur form, or indefinite or tridiagonal factors. */
    struct script again = *s;
    if (size % 8 == 7 && !passes_family(&again, p, task, routine, order, columns))
        return false;
    again = *s;
    if (task != ESTIMATE && routine == TRIANGLE && !passes_blas(again, p, order, columns, random))
        return false;
    if (routine == SHIFTED && !p->is_complex &&
        !passes_schur(again, p, most_order(size, 40, 130, 300), size))
        return false;
    if (routine == BAND_FACTORS &&
        !passes_tridiagonal(scripted_trial(&again, p, routine, true, order, columns), task, random))
        return false;
    if (routine == FACTORS &&
        !passes_task(scripted_trial(&again, p, INDEFINITE, task != SOLVE, order, columns), task,
                     random))
        return false;
    return passes_task(scripted_trial(s, p, routine, task != SOLVE, order, columns), task, random);
}

bool passes_script(const uint8_t *bytes, size_t count)
{
    static const enum task tasks[] = {SOLVE,     SOLVE_WITHOUT_SCALE, ESTIMATE, EIGENVECTORS,
                                      SYLVESTER, SOLVE_WITHOUT_SCALE, SOLVE,    SOLVE};
    struct script s = {bytes, count};
    const enum task task = tasks[choose(&s, 8)];
    const struct precision *p = &precisions[choose(&s, PRECISIONS)];
    const int size = choose(&s, 256);
    if (task == SYLVESTER) {
        struct equation e = scripted_equation(&s, p, most_order(size, 9, 50, 210));
        const bool passed = passes_equation(&e);
        free_equation(&e);
        return passed;
    }
    if (task == EIGENVECTORS) {
        const int options = choose(&s, 8), only = choose(&s, 256);
        const struct schur t = scripted_form(&s, p, most_order(size, 40, 130, 300));
        const bool passed =
            passes_eigenvectors(&t, options % 2, options < 6 ? 'A' : 'B', only % t.order);
        free(t.t);
        return passed;
    }
    return passes_system(&s, p, task, size);
}
