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

static size_t count_constraints(void *self) { return ((const function *)self)->constraint_count; }

/* The name belongs to a list that outlives the run. */
static void describe_constraint(void *self, size_t i, clm_constraint *c)
{
    const function *f = self;
    int linear = 0, kept = 0;
    PyObject *limit =
        PyErr_Occurred() ? NULL : PyObject_CallMethod(f->squares, "limit", "n", (Py_ssize_t)i);
    if (!limit || !PyArg_ParseTuple(limit, "sddpp", &c->name, &c->lower, &c->upper, &linear, &kept))
        clm_stop(f->run);
    c->linear = linear != 0;
    c->keep_feasible = kept != 0;
    Py_XDECREF(limit);
}

static void constraint_values(void *self, const double *x, double *values)
{
    call(self, "constraints_at", x, dimension_of(self), values, count_constraints(self));
}

static void constraint_jacobian(void *self, const double *x, double *values, double *jacobian)
{
    const size_t n = dimension_of(self);
    constraint_values(self, x, values);
    call(self, "normals_at", x, n, jacobian, n * count_constraints(self));
    if (PyErr_Occurred())
        values[0] = NAN;
}

static const void *extension(void *self, const char *name)
{
    const function *f = self;
    if (strcmp(name, CLM_EXT_CONSTRAINTS) == 0 && f->constraint_count)
        return &f->constraints;
    return strcmp(name, CLM_EXT_RESIDUALS) == 0 ? &f->residuals : NULL;
}

const clm_plugin *squares_take(function *f, const clm_plugin *plain, PyObject *squares)
{
    Py_ssize_t rows, constraints;
    int known_errors, robust, draws;
    PyObject *traits = PyObject_CallMethod(squares, "traits", NULL);
    const bool read = traits && PyArg_ParseTuple(traits, "nnppp", &rows, &constraints,
                                                 &known_errors, &robust, &draws);
    Py_XDECREF(traits);
    if (!read)
        return NULL;
    f->squares = Py_NewRef(squares);
    f->rows = (size_t)rows;
    f->residuals = (clm_residuals){count_rows, evaluate,
                                   (plain->gradient ? CLM_HAS_JACOBIAN : 0) |
                                       (known_errors ? CLM_KNOWN_ERRORS : 0),
                                   robust ? loss : NULL, .describe = describe};
    f->constraint_count = (size_t)constraints;
    f->constraints = (clm_constraints){.count = count_constraints,
                                       .values = constraint_values,
                                       .describe = describe_constraint,
                                       .jacobian = plain->gradient ? constraint_jacobian : NULL};
    f->table = *plain;
    f->table.name = plain->gradient ? "residuals with Jacobian" : "residuals";
    f->table.initial = draws ? initial : NULL;
    f->table.extension = extension;
    return &f->table;
}
