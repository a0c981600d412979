/* The systems of a batch, one after another or shared among threads. */
#include "drivers/batch/batch.h"

#include "drivers/values/nonfinite.h"

#include <stdlib.h>

enum {
    SYSTEMS_IN_A_GRAIN = 64, /* threads take whole vectors of any set's */
    MOST_PIECES = 1024
};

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

int TYPED(solve_alone)(const struct batch *batch, int64_t system)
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
    int threads;
    size_t gathering_bytes; /* for each thread; 0 if the systems are not gathered */
    char *memory;
    struct gathering **gatherings; /* null until their threads need them */
    _Atomic int64_t result;
};

static void solve_pieces(void *context, int64_t first_piece, int64_t end_piece, int thread)
{
    struct shared_batch *s = context;
    const int64_t first = first_piece * s->systems_in_a_piece;
    const int64_t end = smaller(s->batch.count, end_piece * s->systems_in_a_piece);
    if (s->gathering_bytes == 0) {
        raise_to(&s->result,
                 solve_in_turn(&s->batch, first, end, false, NULL, &(struct caller){.threads = 1}));
        return;
    }
    struct arena arena = {s->memory + (size_t)thread * s->gathering_bytes, 0};
    if (!s->gatherings[thread])
        s->gatherings[thread] = TYPED(lay_out_gathering)(&s->batch, s->threads, &arena);
    raise_to(&s->result, TYPED(solve_gathered)(s->gatherings[thread], &s->batch, first, end));
}

/* Returns BLATRS_NO_MEMORY if it has not begun. */
static int share_systems(const struct batch *batch, bool gathers, int threads,
                         const struct caller *caller)
{
    const int64_t grain = gathers ? systems_gathered_at_once(batch->first.columns)
                          : goes_side_by_side(shape_of(&batch->first)) ? SYSTEMS_IN_A_GRAIN
                                                                       : 1;
    struct arena each = {NULL, 0};
    if (gathers)
        (void)TYPED(lay_out_gathering)(batch, threads, &each);
    struct arena arena = {
        blatrs_take_workspace(sizeof(struct shared_batch) + in_lines(1, blatrs_team_bytes(1)) +
                              in_lines(threads, sizeof(void *)) + (size_t)threads * each.used),
        0};
    if (!arena.memory)
        return BLATRS_NO_MEMORY;
    struct shared_batch *s = take(&arena, 1, sizeof *s);
    *s = (struct shared_batch){*batch, round_up(divide_up(batch->count, MOST_PIECES), grain),
                               threads, each.used};
    s->memory = take(&arena, threads, each.used);
    s->gatherings = take(&arena, threads, sizeof(void *));
    for (int thread = 0; thread < threads; thread++)
        s->gatherings[thread] = NULL;
    blatrs_run_loop(take(&arena, 1, blatrs_team_bytes(1)), threads, solve_pieces, s,
                    divide_up(batch->count, s->systems_in_a_piece), caller);
    const int result = (int)s->result;
    blatrs_return_workspace(arena.memory);
    return result;
}

/* Returns BLATRS_NO_MEMORY if the systems are not to be gathered. */
static int gather_systems(const struct batch *batch, const struct caller *caller)
{
    const struct problem *p = &batch->first;
    struct shape s = shape_of(p);
    s.by_columns &= has_contiguous_columns(p->factor[p->factors - 1].t.entries);
    if (batch->a_stride != 0 || batch->pivot_stride != 0 || !are_gathered(s, batch->count))
        return BLATRS_NO_MEMORY;
    s.columns *= batch->count;
    const int64_t groups = divide_up(batch->count, systems_gathered_at_once(p->columns));
    return share_systems(
        batch, true, (int)smaller(groups, TYPED(threads_worth_using)(work_of(s), caller->threads)),
        caller);
}

static double work_of_system(const struct problem *p)
{
    const double order = (double)order_of(p);
    return goes_side_by_side(shape_of(p))
               ? order * (order / 2 + 2) * (double)(p->columns + 2) * PARTS * p->factors /
                     (double)chosen_kernels()->strips.column_unit
               : work_of(shape_of(p));
}

static int solve_all_systems(const void *given, const struct caller *caller)
{
    const struct batch *batch = given;
    const int gathered = gather_systems(batch, caller);
    if (gathered != BLATRS_NO_MEMORY)
        return gathered;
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
    const int shared =
        threads > 1 && batch->count > 1 && !has_few
            ? share_systems(batch, false, (int)smaller(threads, batch->count), caller)
            : BLATRS_NO_MEMORY;
    return shared != BLATRS_NO_MEMORY ? shared
                                      : solve_in_turn(batch, 0, batch->count, true, NULL, caller);
}

int TYPED(solve_systems)(const struct batch *batch, const struct caller *caller)
{
    return run_with_stack(AMPLE_STACK, solve_all_systems, batch, caller);
}
