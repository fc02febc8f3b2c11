/* A Python function as a plugin table, and as an evaluator of batches.
 *
 * Everything here needs the GIL. An exception stops the run, and stays set until the library has
 * returned to the module. */
#pragma once

#include <Python.h>

#include <clm/clm.h>
#include <stdbool.h>

/* Starts as {0}. */
typedef struct function {
    clm_run *run;
    PyObject *objective; /* an Objective of _objective.py, or an evaluator of _batches.py */
    PyObject *fun, *jac; /* `jac` is None, True or a function */
    PyObject *args;
    PyObject *copy_point; /* the `copy` method of the array that holds `point` */
    Py_buffer point;

    /* For a sum of squares; see squares.h. */
    PyObject *squares;
    size_t rows;
    clm_plugin table;
    clm_residuals residuals;
    size_t constraint_count;
    clm_constraints constraints;
} function;

/* Returns the table whose `self` is `f`, or NULL with an exception. */
const clm_plugin *function_take(function *f, PyObject *objective);

/* A clm_evaluator, whose `data` is a function with only its `run` and `objective`. */
size_t function_evaluate_batch(const clm_batch *batch, void *data);

void function_release(function *f);

/* False, with no exception, unless it is a plain array of doubles of that size. */
bool function_copy_doubles(PyObject *array, double *to, Py_ssize_t bytes);

/* A batch's points as a bytearray. */
PyObject *batch_points(const clm_batch *batch);

/* Copies results for the first points from a tuple of arrays of doubles: the energies and the
 * gradients, and with constraints their values and Jacobians. Returns for how many; 0 with an
 * exception if they do not fit. */
size_t batch_fill(const clm_batch *batch, PyObject *results);
