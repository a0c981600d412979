/* From buffers to operands. The package has made the arrays fit. They are checked again here, as a
 * mistake would write out of bounds. */
#include "fronts/python/request.h"

#include <string.h>

static const struct precision *precision_of(const Py_buffer *view)
{
    static const char *const formats[] = {"f", "d", "Zf", "Zd"};
    static const struct precision *const precisions[] = {&blatrs_sfor_python, &blatrs_dfor_python,
                                                         &blatrs_cfor_python, &blatrs_zfor_python};
    for (int i = 0; i < 4; i++)
        if (strcmp(view->format + strspn(view->format, "@=<"), formats[i]) == 0)
            return precisions[i];
    return NULL;
}

static int core_dimensions(enum routine routine, int operand)
{
    return operand == MATRIX || operand == X || (operand == OTHER && routine == SOLVE_SYLVESTER)
               ? 2
               : 1;
}

/* Returns whether its lines are contiguous, and far enough apart. */
static bool describe_operand(struct operand *o, const Py_buffer *view, int dimensions, bool by_rows)
{
    const int last = view->ndim - 1, along = dimensions == 1 || by_rows ? last : last - 1;
    if (view->ndim < dimensions)
        return false;
    const int across = 2 * last - 1 - along;
    const int64_t length = view->shape[along], lines = dimensions == 1 ? 1 : view->shape[across];
    const bool steps = lines > 1 && view->len > 0;
    *o = (struct operand){view->buf, by_rows ? lines : length, by_rows ? length : lines,
                          steps ? view->strides[across] / view->itemsize : larger(1, length),
                          .parts = strchr(view->format, 'Z') ? 2 : 1};
    return (length <= 1 || view->len == 0 || view->strides[along] == view->itemsize) &&
           (!steps || (view->strides[across] % view->itemsize == 0 && o->leading >= length));
}

static bool align_with_stack(struct stack *stack, int operand, const Py_buffer *view,
                             int dimensions)
{
    const int missing = stack->dimensions - (view->ndim - dimensions);
    bool fits = missing >= 0;
    for (int d = 0; d < stack->dimensions && fits; d++) {
        const int64_t extent = d < missing ? 1 : view->shape[d - missing];
        stack->step[operand][d] = extent == 1 ? 0 : view->strides[d - missing];
        fits = (extent == stack->shape[d] || (extent == 1 && operand < X)) &&
               stack->step[operand][d] % view->itemsize == 0;
    }
    return fits;
}

/* Whether the operand is a vector of that many entries of that size, or is absent if that is 0. */
static bool is_vector(const struct request *r, int operand, int64_t length, Py_ssize_t size)
{
    const struct operand *o = &r->call.of[operand];
    return size == 0 ? !r->views[operand].obj
                     : r->views[operand].obj && o->rows * o->columns == larger(0, length) &&
                           r->views[operand].itemsize == size;
}

static bool has_fitting_factors(const struct request *r, Py_ssize_t size, Py_ssize_t of_real)
{
    const enum routine routine = r->call.routine;
    const struct operand *a = &r->call.of[MATRIX];
    const Py_ssize_t of_lu = routine == GTTRS || routine == GTCON ? size : 0;
    const bool by_rows = r->call.layout == BLATRS_ROW_MAJOR;
    return r->views[MATRIX].itemsize ==
               (routine == PTTRS || routine == SOLVE_SCHUR ? of_real : size) &&
           is_vector(r, BELOW, a->columns - 1, routine == PTTRS ? size : of_lu) &&
           is_vector(r, ABOVE, a->columns - 1, of_lu) &&
           is_vector(r, FAR_ABOVE, a->columns - 2, of_lu) &&
           (is_tridiagonal_routine(routine) ? a->rows == 1 && (by_rows || a->leading == 1)
            : is_band_routine(routine)      ? !by_rows
                                            : a->rows == a->columns);
}

/* The operand that has the precision of the routine. */
static int typical_operand(enum routine routine)
{
    return routine == PTTRS ? X : MATRIX;
}

static bool have_fitting_shapes(const struct request *r)
{
    const enum routine routine = r->call.routine;
    const struct operand *other = &r->call.of[OTHER], *x = &r->call.of[X];
    const int typical = typical_operand(routine);
    const int64_t order = r->call.of[MATRIX].columns;
    const Py_ssize_t of_real = r->views[typical].itemsize / r->call.of[typical].parts,
                     size = routine == SOLVE_SCHUR ? 2 * of_real : r->views[typical].itemsize;
    const bool has_shifts = routine == SOLVE_SHIFTED || routine == SOLVE_SCHUR;
    const bool other_fits =
        has_pivots(routine) ? is_vector(r, OTHER, order, sizeof(int32_t))
        : routine == SOLVE_SYLVESTER
            ? is_vector(r, OTHER, x->columns * x->columns, size) && other->rows == x->columns
            : is_vector(r, OTHER, x->columns, has_shifts ? size : 0);
    const bool exponents_fit =
        !r->views[EXPONENT].obj ||
        (is_vector(r, EXPONENT, routine == SOLVE_SYLVESTER ? 1 : x->columns, sizeof(int64_t)) &&
         PyBuffer_IsContiguous(&r->views[EXPONENT], 'C'));
    return other_fits && exponents_fit && has_fitting_factors(r, size, of_real) &&
           (is_estimator(routine) ? is_vector(r, X, 1, of_real)
                                  : x->rows == order && r->views[X].itemsize == size);
}

bool blatrs_describe_arrays(struct request *r)
{
    struct stack *stack = &r->stack;
    stack->dimensions = r->views[X].ndim - 2;
    r->precision = precision_of(&r->views[typical_operand(r->call.routine)]);
    if (stack->dimensions < 0 || stack->dimensions > MOST_DIMENSIONS || !r->precision)
        return false;
    r->call.is_stack = stack->dimensions > 0;
    for (int d = 0; d < stack->dimensions; d++)
        stack->shape[d] = r->views[X].shape[d];
    for (int i = 0; i < OPERANDS; i++) {
        const int dimensions = core_dimensions(r->call.routine, i);
        memset(stack->step[i], 0, (size_t)stack->dimensions * sizeof(int64_t));
        if (r->views[i].obj && !(describe_operand(&r->call.of[i], &r->views[i], dimensions,
                                                  r->call.layout == BLATRS_ROW_MAJOR) &&
                                 align_with_stack(stack, i, &r->views[i], dimensions)))
            return false;
    }
    return have_fitting_shapes(r);
}
