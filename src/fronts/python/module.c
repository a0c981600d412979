/* blatrs._native: the functions and constants that the package calls. */
#include "fronts/python/request.h"
#include "host/limits.h"
#include "host/threads.h"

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
    } else if (routine < 0 || routine >= ROUTINES || !blatrs_describe_arrays(&r)) {
        PyErr_SetString(PyExc_ValueError, "the arrays do not fit the routine");
    } else {
        r.unheeded_work = 0;
        r.thread = PyEval_SaveThread();
        const int64_t outcome = blatrs_walk_stack(&r);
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
