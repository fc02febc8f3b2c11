#include "python/function.h"

#include <math.h>
#include <string.h>

/* Through the array's own method, since NumPy's C interface differs between its releases. */
static PyObject *call_at_point(const function *f, PyObject *callable)
{
    PyObject *x = PyObject_CallNoArgs(f->copy_point);
    if (!x)
        return NULL;
    const Py_ssize_t more = PyTuple_Size(f->args);
    if (more == 0) {
        PyObject *given = PyObject_CallFunctionObjArgs(callable, x, NULL);
        Py_DECREF(x);
        return given;
    }
    PyObject *arguments = PyTuple_New(1 + more);
    if (!arguments) {
        Py_DECREF(x);
        return NULL;
    }
    PyTuple_SetItem(arguments, 0, x);
    for (Py_ssize_t i = 0; i < more; i++)
        PyTuple_SetItem(arguments, 1 + i, Py_NewRef(PyTuple_GetItem(f->args, i)));
    PyObject *given = PyObject_CallObject(callable, arguments);
    Py_DECREF(arguments);
    return given;
}

/* The usual forms of a result are read here. Any other goes through that method of the objective,
 * which converts it or says what is wrong. */
static PyObject *converted(const function *f, const char *method, PyObject *given)
{
    return PyObject_CallMethod(f->objective, method, "(O)", given);
}

static bool read_value(const function *f, PyObject *given, double *value)
{
    PyObject *number = PyFloat_Check(given) ? Py_NewRef(given) : converted(f, "as_value", given);
    if (!number)
        return false;
    *value = PyFloat_AsDouble(number);
    Py_DECREF(number);
    return true;
}

bool function_copy_doubles(PyObject *array, double *to, Py_ssize_t bytes)
{
    Py_buffer view;
    if (PyObject_GetBuffer(array, &view, PyBUF_ND | PyBUF_FORMAT) != 0) {
        PyErr_Clear();
        return false;
    }
    const bool fits = view.ndim == 1 && view.len == bytes && strcmp(view.format, "d") == 0;
    if (fits)
        memcpy(to, view.buf, (size_t)bytes);
    PyBuffer_Release(&view);
    return fits;
}

static bool read_gradient(const function *f, PyObject *given, double *g)
{
    if (function_copy_doubles(given, g, f->point.len))
        return true;
    PyObject *array = converted(f, "as_gradient", given);
    const bool read = array && function_copy_doubles(array, g, f->point.len);
    Py_XDECREF(array);
    return read;
}

/* As Objective.__call__, which serves the batches. `g` may be NULL. */
static bool evaluate(const function *f, double *value, double *g)
{
    PyObject *given = call_at_point(f, f->fun), *slope = NULL;
    if (given && f->jac == Py_True) {
        const bool usual = PyTuple_Check(given) && PyTuple_Size(given) == 2;
        PyObject *pair = usual ? Py_NewRef(given) : converted(f, "as_pair", given);
        Py_DECREF(given);
        given = pair ? Py_NewRef(PyTuple_GetItem(pair, 0)) : NULL;
        slope = pair ? Py_NewRef(PyTuple_GetItem(pair, 1)) : NULL;
        Py_XDECREF(pair);
    }
    bool done = given && read_value(f, given, value);
    if (done && g && isfinite(*value)) {
        slope = slope ? slope : call_at_point(f, f->jac);
        done = slope && read_gradient(f, slope, g);
    } else if (g) {
        memset(g, 0, (size_t)f->point.len);
    }
    Py_XDECREF(given);
    Py_XDECREF(slope);
    return done;
}

static double gradient(void *self, const double *x, double *g)
{
    const function *f = self;
    double value = NAN;
    memcpy(f->point.buf, x, (size_t)f->point.len);
    /* A compiled function runs no bytecode, between which Python would notice Ctrl-C. */
    if (!PyErr_Occurred() && PyErr_CheckSignals() == 0 && evaluate(f, &value, g))
        return value;
    clm_stop(f->run);
    return NAN;
}

static double energy(void *self, const double *x) { return gradient(self, x, NULL); }

static size_t dimension(void *self)
{
    return (size_t)((const function *)self)->point.len / sizeof(double);
}

const clm_plugin *function_take(function *f, PyObject *objective)
{
    /* Named as clm_from_dimension names its own, so that either resumes the other's run. */
    static const clm_plugin tables[] = {
        {CLM_ABI_VERSION, "function", dimension, energy, .flags = CLM_SERIAL},
        {CLM_ABI_VERSION, "function with gradient", dimension, energy, gradient,
         .flags = CLM_SERIAL}};
    f->objective = Py_NewRef(objective);
    PyObject *array = NULL;
    const bool taken = (f->fun = PyObject_GetAttrString(objective, "fun")) &&
                       (f->jac = PyObject_GetAttrString(objective, "jac")) &&
                       (f->args = PyObject_GetAttrString(objective, "args")) &&
                       (array = PyObject_CallMethod(objective, "new_point", NULL)) &&
                       (f->copy_point = PyObject_GetAttrString(array, "copy")) &&
                       PyObject_GetBuffer(array, &f->point, PyBUF_WRITABLE) == 0;
    Py_XDECREF(array);
    return taken ? &tables[f->jac != Py_None] : NULL;
}

void function_release(function *f)
{
    PyBuffer_Release(&f->point);
    Py_CLEAR(f->objective);
    Py_CLEAR(f->fun);
    Py_CLEAR(f->jac);
    Py_CLEAR(f->args);
    Py_CLEAR(f->copy_point);
    Py_CLEAR(f->squares);
}

static Py_ssize_t bytes_of(size_t doubles) { return (Py_ssize_t)(doubles * sizeof(double)); }

PyObject *batch_points(const clm_batch *batch)
{
    return PyByteArray_FromStringAndSize((const char *)batch->x,
                                         bytes_of(batch->count * batch->dimension));
}

static bool copy_if_wanted(PyObject *array, double *to, size_t doubles)
{
    return !to || function_copy_doubles(array, to, bytes_of(doubles));
}

size_t batch_fill(const clm_batch *batch, PyObject *results)
{
    PyObject *energies, *gradients, *values = Py_None, *jacobians = Py_None;
    if (!PyArg_ParseTuple(results, "OO|OO", &energies, &gradients, &values, &jacobians))
        return 0;
    const size_t count = (size_t)PyObject_Length(energies);
    const size_t n = batch->dimension, m = batch->constraint_count;
    if (count <= batch->count && copy_if_wanted(energies, batch->energies, count) &&
        copy_if_wanted(gradients, batch->gradients, count * n) &&
        copy_if_wanted(values, batch->constraints, count * m) &&
        copy_if_wanted(jacobians, batch->jacobians, count * m * n))
        return count;
    PyErr_SetString(PyExc_ValueError, "the results do not fit the points");
    return 0;
}

size_t function_evaluate_batch(const clm_batch *batch, void *data)
{
    const function *f = data;
    PyObject *given =
        PyObject_CallFunction(f->objective, "Nd", batch_points(batch), batch->seconds_left);
    const size_t count = given ? batch_fill(batch, given) : 0;
    Py_XDECREF(given);
    return count;
}
