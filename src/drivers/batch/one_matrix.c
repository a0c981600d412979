/* Systems that share their factors are the columns of one solve. A system keeps the bits that it
 * has alone, since the strips judge each column by itself, and any system that fails is solved
 * alone. */
#include "drivers/batch/batch.h"
#include "solve/finish.h"
#include "solve/job.h"

/* A thread's strips, and a copy of the right-hand sides of a group of systems. */
struct gathering {
    struct plain_system plain;
    struct shared_survey surveys[MOST_FACTORS];
    bool can_pass;
    struct block b;
    int64_t systems, *solved;
};

struct gathering *TYPED(lay_out_gathering)(const struct batch *batch, int threads,
                                           struct arena *arena)
{
    const struct problem *p = &batch->first;
    const int64_t order = order_of(p), strip = chosen_kernels()->strip_columns;
    struct gathering sizing, *taken = take(arena, 1, sizeof *taken), *g = taken ? taken : &sizing;
    forget_surveys(g->surveys);
    pose_plainly(&g->plain, p, g->surveys);
    /* What passes within these limits passes as a lone column too, and that never flushes. */
    g->plain.has_narrow_limits |= p->columns == 1;
    g->plain.flushes &= p->columns > 1;
    lay_out_strips(&g->plain, arena, strip);
    const bool packs =
        order <= LARGEST_PLAIN_ORDER && packs_strips(order, batch->count * p->columns / threads);
    clear_underflow_flag();
    g->can_pass = methods_of(p->factor)->prepare_strips(p->factor, &g->plain, packs, arena);
    /* A lone column's witness is the flag, which a complex pivot can raise unseen by the survey. */
    for (int factor = 0; factor < p->factors && p->columns == 1 && has_underflowed(); factor++)
        g->plain.factor[factor].limits.witness = NO_WITNESS;

    g->systems = systems_gathered_at_once(p->columns);
    const int64_t width = g->systems * p->columns;
    g->solved = take(arena, width, sizeof *g->solved);
    g->b = (struct block){take(arena, order * width, sizeof(scalar)), PARTS, order * PARTS};
    if (!has_contiguous_columns(as_const(p->b)))
        g->b = (struct block){g->b.at, width * PARTS, PARTS};
    if (taken)
        g->b = in_direction_of(&p->factor[0].t, g->b, order);
    return taken;
}

/* Returns how many columns have a verdict. */
static int64_t solve_group(struct gathering *g, const struct batch *batch, int64_t first,
                           int64_t count)
{
    const struct problem *p = &batch->first;
    if (!g->can_pass)
        return 0;
    for (int64_t i = 0; i < count; i++) {
        const struct const_block b = {p->b.at + (first + i) * batch->b_stride, p->b.row_step,
                                      p->b.column_step};
        chosen_kernels()->copy(order_of(p), p->columns, block_from(g->b, 0, i * p->columns), b);
    }
    const int64_t judged = chosen_solve_strips()(&g->plain, &g->b, count * p->columns, g->solved);
    g->can_pass = judged == count * p->columns;
    return judged;
}

int TYPED(solve_gathered)(struct gathering *g, const struct batch *batch, int64_t first,
                          int64_t end)
{
    struct problem p = batch->first;
    int result = BLATRS_OK;
    for (; first < end; first += g->systems) {
        const int64_t count = smaller(g->systems, end - first);
        const int64_t judged = solve_group(g, batch, first, count);
        for (int64_t i = 0, column = 0; i < count; i++, column += p.columns) {
            bool passed = column + p.columns <= judged;
            for (int64_t c = column; passed && c < column + p.columns; c++)
                passed = g->solved[c];
            if (!passed) {
                result = (int)larger(result, TYPED(solve_alone)(batch, first + i));
                continue;
            }
            pose_system(&p, batch, first + i);
            chosen_kernels()->copy(order_of(&p), p.columns, p.b,
                                   as_const(block_from(g->b, 0, column)));
            finish_plain(&p, STRIPS, 0, p.columns);
            if (batch->results)
                batch->results[first + i] = BLATRS_OK;
        }
    }
    return result;
}
