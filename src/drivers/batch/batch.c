/* The systems of a batch, one after another or shared among threads. */
#include "drivers/batch/batch.h"

#include "drivers/values/nonfinite.h"

#include <stdlib.h>

enum {
    SYSTEMS_IN_A_GRAIN = 64, /* threads take whole vectors of any set's */
    MOST_PIECES = 1024
};

static void pose_system(struct problem *p, const struct batch *batch, int64_t system)
{
    const struct problem *first = &batch->first;
    for (int factor = 0; factor < p->factors && order_of(p) > 0; factor++)
        p->factor[factor].t.entries.at =
            first->factor[factor].t.entries.at + system * batch->a_stride;
    if (order_of(p) > 0 && p->columns > 0)
        p->b.at = first->b.at + system * batch->b_stride;
    if (first->interchanges.rows.at)
        p->interchanges.rows.at =
            (const int32_t *)first->interchanges.rows.at + system * batch->pivot_stride;
    p->scale = first->scale ? first->scale + system * p->columns : NULL;
    p->exponent = first->exponent ? first->exponent + system * p->columns : NULL;
}

/* Once anything has been written, it is too late to report a lack of memory. `exponents` is the
 * room to finish in then, or null for the stack. */
static int solve_system(struct problem *p, const struct batch *batch, int64_t system, bool may_fail,
                        double *exponents, const struct caller *caller)
{
    int result = BLATRS_OK;
    pose_system(p, batch, system);
    /* What another system lost must not count against this one. */
    if (has_underflowed())
        clear_underflow_flag();
    if (p->goal == VALUES)
        solve_for_values(p, caller);
    else
        result = TYPED(solve_problem)(p, caller);
    if (result == BLATRS_NO_MEMORY && may_fail)
        return result;
    if (result == BLATRS_NO_MEMORY)
        result = exponents ? TYPED(solve_by_columns)(p, 0, p->columns, exponents)
                           : TYPED(solve_in_reserve)(p);
    if (batch->results)
        batch->results[system] = result;
    return result;
}

int TYPED(solve_small_system)(const struct batch *batch, int64_t system)
{
    struct problem p = batch->first;
    return solve_system(&p, batch, system, false, NULL, &(struct caller){.threads = 1});
}

/* Beyond this order a line of T is long enough for the hardware. */
enum { LONGEST_FETCHED = 1024 / sizeof(scalar) };

static int solve_in_turn(const struct batch *batch, int64_t first, int64_t end, bool may_fail,
                         double *exponents, const struct caller *caller)
{
    if (goes_side_by_side(shape_of(&batch->first)))
        return chosen_solve_side_by_side()(batch, first, end);
    struct problem p = batch->first;
    int result = BLATRS_OK;
    const bool fetches =
        comes_from_memory(batch) && batch->a_stride > 0 && order_of(&p) <= LONGEST_FETCHED;
    for (int64_t system = first; system < end && result != BLATRS_NO_MEMORY; system++) {
        if (fetches && system + 1 < end)
            fetch_system(batch, system + 1);
        result = (int)larger(result, solve_system(&p, batch, system, may_fail && system == first,
                                                  exponents, caller));
    }
    return result;
}

struct shared_batch {
    _Alignas(CACHE_LINE) struct batch batch;
    int64_t systems_in_a_piece;
    _Atomic int64_t result;
};

static void solve_pieces(void *context, int64_t first, int64_t end, int thread)
{
    struct shared_batch *s = context;
    (void)thread;
    raise_to(&s->result, solve_in_turn(&s->batch, first * s->systems_in_a_piece,
                                       smaller(s->batch.count, end * s->systems_in_a_piece), false,
                                       NULL, &(struct caller){.threads = 1}));
}

/* Returns BLATRS_NO_MEMORY if it has not begun. */
static int share_systems(const struct batch *batch, int threads, const struct caller *caller)
{
    struct shared_batch *s = blatrs_allocate(sizeof *s + blatrs_team_bytes(1));
    if (!s)
        return BLATRS_NO_MEMORY;
    const int64_t grain = goes_side_by_side(shape_of(&batch->first)) ? SYSTEMS_IN_A_GRAIN : 1;
    *s = (struct shared_batch){*batch, round_up(divide_up(batch->count, MOST_PIECES), grain)};
    blatrs_run_loop(s + 1, threads, solve_pieces, s, divide_up(batch->count, s->systems_in_a_piece),
                    caller);
    const int result = (int)s->result;
    free(s);
    return result;
}

static double work_of_system(const struct problem *p)
{
    const double order = (double)order_of(p);
    return goes_side_by_side(shape_of(p))
               ? order * (order / 2 + 2) * (double)(p->columns + 2) * PARTS * p->factors /
                     (double)chosen_kernels()->strips.column_unit
               : work_of(shape_of(p));
}

int TYPED(solve_systems)(const struct batch *batch, const struct caller *caller)
{
    const struct problem *p = &batch->first;
    const size_t column_bytes = (size_t)order_of(p) * PARTS * sizeof(double);
    const double work = work_of_system(p);
    const int threads = TYPED(threads_worth_using)(work * (double)batch->count, caller->threads);
    /* A few large systems are better cut into panels. */
    const bool has_few = batch->count < 4 * (int64_t)threads && work >= 16 * WORK_PER_THREAD &&
                         batch->count % threads != 0;
    if (column_bytes > MOST_STACK_WORKSPACE) {
        double *exponents = blatrs_allocate(column_bytes);
        const int result = exponents
                               ? solve_in_turn(batch, 0, batch->count, true, exponents, caller)
                               : BLATRS_NO_MEMORY;
        free(exponents);
        return result;
    }
    const int shared = threads > 1 && batch->count > 1 && !has_few
                           ? share_systems(batch, (int)smaller(threads, batch->count), caller)
                           : BLATRS_NO_MEMORY;
    return shared != BLATRS_NO_MEMORY ? shared
                                      : solve_in_turn(batch, 0, batch->count, true, NULL, caller);
}
