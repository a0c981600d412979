/* blatrs._native: takes the buffers of arrays, and walks their stacks without the GIL. The package
 * has made the arrays fit. They are checked again here, as a mistake would write out of bounds. */
#define Py_LIMITED_API 0x030b0000
#include <Python.h>

#include "fronts/python/call.h"
#include "host/limits.h"
#include "host/threads.h"

#include <string.h>

enum { MOST_DIMENSIONS = 64, INTERRUPTED = -100 };
#define WORK_BETWEEN_SIGNALS 1e9 /* some hundredths of a second */

/* The dimensions before those of the matrices. Steps are in bytes, and 0 where an operand is
 * shared. */
struct stack {
    int dimensions;
    int64_t shape[MOST_DIMENSIONS], step[OPERANDS][MOST_DIMENSIONS];
};

struct request {
    struct call call;
    struct stack stack;
    const struct precision *precision;
    bool checks_finite;
    Py_buffer views[OPERANDS];
    PyThreadState *thread; /* while the GIL is released */
    double unheeded_work;  /* since the last look for a signal */
};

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

static bool describe_arrays(struct request *r)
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
static int64_t walk_stack(struct request *r)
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

static bool take_views(struct request *r, PyObject *const *arrays)
{
    for (int i = 0; i < OPERANDS; i++)
        r->views[i].obj = NULL;
    for (int i = 0; i < OPERANDS; i++)
        if ((arrays[i] != Py_None || i == MATRIX || i == X) &&
            PyObject_GetBuffer(arrays[i], &r->views[i], i < X ? PyBUF_RECORDS_RO : PyBUF_RECORDS) !=
                0)
            return false;
    return true;
}

static PyObject *call_routine(PyObject *module, PyObject *arguments)
{
    (void)module;
    struct request r;
    PyObject *arrays[OPERANDS], *result = NULL;
    arrays[BELOW] = arrays[ABOVE] = arrays[FAR_ABOVE] = Py_None;
    int routine, lower, unit, trans, other_trans, sign, by_rows, checks_finite;
    long long kl;
    if (!PyArg_ParseTuple(arguments, "(ippiiiL)ppOOOO|OOO", &routine, &lower, &unit, &trans,
                          &other_trans, &sign, &kl, &by_rows, &checks_finite, &arrays[MATRIX],
                          &arrays[OTHER], &arrays[X], &arrays[EXPONENT], &arrays[BELOW],
                          &arrays[ABOVE], &arrays[FAR_ABOVE]))
        return NULL;
    r.checks_finite = checks_finite;
    r.call = (struct call){(enum routine)routine,
                           by_rows ? BLATRS_ROW_MAJOR : BLATRS_COL_MAJOR,
                           lower ? BLATRS_LOWER : BLATRS_UPPER,
                           unit ? BLATRS_UNIT : BLATRS_NON_UNIT,
                           (blatrs_trans)(BLATRS_NO_TRANS + (trans & 3)),
                           (blatrs_trans)(BLATRS_NO_TRANS + (other_trans & 3)),
                           sign,
                           smaller(larger(kl, -1), INT32_MAX),
                           .count = 1};
    if (!take_views(&r, arrays)) {
        result = NULL;
    } else if (routine < 0 || routine >= ROUTINES || !describe_arrays(&r)) {
        PyErr_SetString(PyExc_ValueError, "the arrays do not fit the routine");
    } else {
        r.unheeded_work = 0;
        r.thread = PyEval_SaveThread();
        const int64_t outcome = walk_stack(&r);
        PyEval_RestoreThread(r.thread);
        result = outcome == INTERRUPTED ? NULL : PyLong_FromLongLong(outcome);
    }
    for (int i = 0; i < OPERANDS; i++)
        PyBuffer_Release(&r.views[i]);
    return result;
}

static PyObject *set_num_threads(PyObject *module, PyObject *arguments)
{
    int threads;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "i", &threads))
        return NULL;
    blatrs_choose_threads(threads);
    return Py_BuildValue("");
}

static PyObject *get_num_threads(PyObject *module, PyObject *unused)
{
    (void)module, (void)unused;
    return PyLong_FromLong(blatrs_most_threads(0, INT32_MAX));
}

#define NAMED(name) {#name, name},

PyMODINIT_FUNC PyInit__native(void); /* NOLINT(bugprone-reserved-identifier): Python's name */

PyMODINIT_FUNC PyInit__native(void) /* NOLINT(bugprone-reserved-identifier) */
{
    static const struct {
        const char *name;
        long value;
    } constants[] = {EACH_ROUTINE(NAMED) NAMED(INPUT_NOT_FINITE)
                         NAMED(ZERO_PIVOT){"SINGULAR", BLATRS_SINGULAR},
                     {"NO_MEMORY", BLATRS_NO_MEMORY}};
    static PyMethodDef methods[] = {{"call", call_routine, METH_VARARGS, NULL},
                                    {"set_num_threads", set_num_threads, METH_VARARGS, NULL},
                                    {"get_num_threads", get_num_threads, METH_NOARGS, NULL},
                                    {NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "blatrs._native",
                                     .m_methods = methods};
    /* NumPy's BLAS is loaded by now, and threadpoolctl sets its limit. */
    blatrs_always_obey_blas();
    PyObject *module = PyModule_Create(&definition);
    bool failed =
        !module || PyModule_AddStringConstant(module, "VERSION", BLATRS_VERSION_STRING) != 0;
    for (size_t i = 0; i < sizeof constants / sizeof *constants && !failed; i++)
        failed = PyModule_AddIntConstant(module, constants[i].name, constants[i].value) != 0;
    if (failed)
        Py_DecRef(module);
    return failed ? NULL : module;
}
