/* The way through a stack of systems, in batches where the library has them. */
#include "fronts/python/request.h"
#include "host/threads.h"

#define WORK_BETWEEN_SIGNALS 1e9 /* some hundredths of a second */

/* One call of a batch routine takes as many of the last dimensions as have a single stride. */
static void merge_into_batch(struct request *r)
{
    struct stack *stack = &r->stack;
    struct call *call = &r->call;
    for (; stack->dimensions > 0 && call->routine <= POTRS; stack->dimensions--) {
        const int d = stack->dimensions - 1;
        int64_t strides[OPERANDS];
        for (int i = 0; i < OPERANDS && stack->shape[d] > 1; i++) {
            strides[i] = call->of[i].at ? stack->step[i][d] / r->views[i].itemsize : 0;
            if (strides[i] < 0 ||
                (call->count > 1 && strides[i] != call->of[i].stride * call->count))
                return;
        }
        for (int i = 0; i < OPERANDS && stack->shape[d] > 1 && call->count == 1; i++)
            call->of[i].stride = strides[i];
        call->count *= stack->shape[d];
    }
}

/* An earlier dimension that is longer than the batch takes its place, unless there are exponents,
 * which have no stride. */
static void lengthen_batch(struct request *r)
{
    struct stack *stack = &r->stack;
    struct call *call = &r->call;
    for (int d = 0; d < stack->dimensions && call->routine <= POTRS && !call->of[EXPONENT].at;
         d++) {
        const int64_t count = stack->shape[d];
        if (count <= call->count ||
            (stack->step[MATRIX][d] | stack->step[OTHER][d] | stack->step[X][d]) < 0)
            continue;
        for (int i = 0; i < OPERANDS; i++) {
            const int64_t step = stack->step[i][d],
                          size = call->of[i].at ? r->views[i].itemsize : 1;
            stack->step[i][d] = call->of[i].stride * size;
            call->of[i].stride = step / size;
        }
        stack->shape[d] = call->count;
        call->count = count;
    }
}

/* Moves the call to its next place in the stack. After the last it is back at the first. */
static bool advance(struct request *r, int64_t *index)
{
    for (int d = r->stack.dimensions - 1; d >= 0; d--) {
        const bool wraps = ++index[d] == r->stack.shape[d];
        for (int i = 0; i < OPERANDS; i++)
            if (r->call.of[i].at)
                r->call.of[i].at += r->stack.step[i][d] * (wraps ? 1 - index[d] : 1);
        if (!wraps)
            return true;
        index[d] = 0;
    }
    return false;
}

/* Those that no earlier place in the stack has shared with this one. */
static operand_set unseen_operands(const struct stack *stack, const int64_t *index)
{
    operand_set unseen = ~0U;
    for (int d = 0; d < stack->dimensions; d++)
        for (int i = 0; i < OPERANDS; i++)
            if (index[d] > 0 && stack->step[i][d] == 0)
                unseen &= ~(1U << i);
    return unseen;
}

/* A solve for no columns checks the pivots. One call alone needs no such trial. */
static int check_pivots(const struct request *r)
{
    if (r->stack.dimensions == 0 || !has_pivots(r->call.routine) || is_estimator(r->call.routine))
        return BLATRS_OK;
    struct call trial = r->call;
    trial.of[X].columns = 0;
    return r->precision->run(&trial);
}

static double work_of_system(const struct call *call)
{
    enum { OVERHEAD = 100, COLUMNS_FOR_A_PASS = 16 };
    const struct operand *a = &call->of[MATRIX];
    const int64_t columns = call->of[X].columns,
                  of_b = call->routine == SOLVE_SYLVESTER ? columns : 0;
    return OVERHEAD +
           (double)(a->rows + COLUMNS_FOR_A_PASS) * (double)a->columns *
               (double)(columns + COLUMNS_FOR_A_PASS) +
           (double)of_b * (double)of_b * (double)(a->columns + COLUMNS_FOR_A_PASS);
}

/* Before so many systems: runs Python's handlers now and then, and returns whether one has raised.
 */
static bool is_interrupted(struct request *r, int64_t systems)
{
    const bool is_due = r->unheeded_work >= WORK_BETWEEN_SIGNALS / 2;
    r->unheeded_work = (is_due ? 0 : r->unheeded_work) + (double)systems * work_of_system(&r->call);
    if (!is_due)
        return false;
    PyEval_RestoreThread(r->thread);
    const bool has_raised = PyErr_CheckSignals() != 0;
    r->thread = PyEval_SaveThread();
    return has_raised;
}

/* A long batch goes in pieces, each with a few systems for every thread. */
static int run_in_pieces(struct request *r)
{
    const double fitting = WORK_BETWEEN_SIGNALS / work_of_system(&r->call);
    if (r->call.count == 1 || fitting >= (double)r->call.count)
        return is_interrupted(r, r->call.count) ? INTERRUPTED : r->precision->run(&r->call);
    const int64_t most = larger((int64_t)fitting, 4 * (int64_t)blatrs_most_threads(0, INT32_MAX));
    struct call piece = r->call;
    int result = BLATRS_OK;
    for (int64_t first = 0; first < r->call.count; first += most) {
        piece.count = smaller(most, r->call.count - first);
        for (int i = 0; i < OPERANDS; i++)
            if (piece.of[i].at)
                piece.of[i].at =
                    r->call.of[i].at + first * piece.of[i].stride * r->views[i].itemsize;
        const int own = is_interrupted(r, piece.count) ? INTERRUPTED : r->precision->run(&piece);
        if (own < 0 || own == BLATRS_NO_MEMORY)
            return own;
        result = (int)larger(result, own);
    }
    return result;
}

/* All of the input is examined before any of it is overwritten. */
int64_t blatrs_walk_stack(struct request *r)
{
    int64_t index[MOST_DIMENSIONS], result = BLATRS_OK;
    for (int d = 0; d < r->stack.dimensions; d++) {
        index[d] = 0;
        if (r->stack.shape[d] == 0)
            return result;
    }
    merge_into_batch(r);
    lengthen_batch(r);
    do {
        const int64_t fault =
            r->precision->examine(&r->call, unseen_operands(&r->stack, index), r->checks_finite);
        const int64_t refusal = fault ? fault : check_pivots(r);
        if (refusal)
            return refusal;
    } while (advance(r, index));
    do {
        const int own = run_in_pieces(r);
        if (own < 0 || own == BLATRS_NO_MEMORY)
            return own;
        result = larger(result, own);
    } while (advance(r, index));
    return result;
}
