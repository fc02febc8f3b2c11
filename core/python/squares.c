#include "python/squares.h"

#include <math.h>
#include <string.h>

static size_t dimension_of(const function *f) { return (size_t)f->point.len / sizeof(double); }

static PyObject *as_bytes(const double *numbers, size_t count)
{
    return PyByteArray_FromStringAndSize((const char *)numbers,
                                         (Py_ssize_t)(count * sizeof *numbers));
}

/* Calls a method with some numbers, and copies the array that it returns. If that fails, the run
 * stops and the array is NaN. */
static void call(const function *f, const char *method, const double *given, size_t given_count,
                 double *to, size_t count)
{
    PyObject *array =
        PyErr_Occurred() || PyErr_CheckSignals() != 0
            ? NULL
            : PyObject_CallMethod(f->squares, method, "(N)", as_bytes(given, given_count));
    if (!array || !function_copy_doubles(array, to, (Py_ssize_t)(count * sizeof *to))) {
        clm_stop(f->run);
        for (size_t i = 0; i < count; i++)
            to[i] = NAN;
    }
    Py_XDECREF(array);
}

static size_t count_rows(void *self) { return ((const function *)self)->rows; }

/* A Jacobian that fails spoils the whole call. */
static void evaluate(void *self, const double *x, const clm_rows *rows)
{
    const size_t n = dimension_of(self);
    call(self, "residuals_at", x, n, rows->residuals, rows->count);
    if (rows->jacobian)
        call(self, "columns_at", x, n, rows->jacobian, n * rows->count);
    if (PyErr_Occurred())
        rows->residuals[0] = NAN;
}

static double loss(void *self, size_t count, const double *residuals, double *weights)
{
    double sum;
    call(self, "weights_of", residuals, count, weights, count);
    call(self, "sum_of", residuals, count, &sum, 1);
    return sum;
}

static void describe(void *self, clm_parameter *parameters)
{
    double linear[CLM_MAX_PARAMETERS];
    call(self, "linear_marks", NULL, 0, linear, dimension_of(self));
    for (size_t j = 0; j < dimension_of(self); j++)
        parameters[j].linear = linear[j] == 1;
}

/* After an exception the search may still ask for a start, which it will not evaluate. */
static void initial(void *self, clm_rng *rng, double *x)
{
    const size_t n = dimension_of(self);
    double chances[3 * CLM_MAX_PARAMETERS];
    for (size_t i = 0; i < 3 * n; i++)
        chances[i] = clm_uniform(rng);
    PyObject *kind, *value, *traceback;
    PyErr_Fetch(&kind, &value, &traceback);
    call(self, "draw", chances, 3 * n, x, n);
    if (kind)
        PyErr_Restore(kind, value, traceback);
}

static const void *extension(void *self, const char *name)
{
    return strcmp(name, CLM_EXT_RESIDUALS) == 0 ? &((const function *)self)->residuals : NULL;
}

const clm_plugin *squares_take(function *f, const clm_plugin *plain, PyObject *squares)
{
    Py_ssize_t rows;
    int known_errors, robust, draws;
    PyObject *traits = PyObject_CallMethod(squares, "traits", NULL);
    const bool read =
        traits && PyArg_ParseTuple(traits, "nppp", &rows, &known_errors, &robust, &draws);
    Py_XDECREF(traits);
    if (!read)
        return NULL;
    f->squares = Py_NewRef(squares);
    f->rows = (size_t)rows;
    f->residuals = (clm_residuals){count_rows, evaluate,
                                   (plain->gradient ? CLM_HAS_JACOBIAN : 0) |
                                       (known_errors ? CLM_KNOWN_ERRORS : 0),
                                   robust ? loss : NULL, .describe = describe};
    f->table = *plain;
    f->table.name = plain->gradient ? "residuals with Jacobian" : "residuals";
    f->table.initial = draws ? initial : NULL;
    f->table.extension = extension;
    return &f->table;
}
