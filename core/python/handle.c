#include "python/handle.h"

#include "python/function.h"
#include "python/squares.h"

#include <stdlib.h>
#include <string.h>

typedef struct handle {
    PyObject base;
    clm_run *run; /* NULL once it is closed */
    function function;
    const clm_batch *asked;
    bool busy;
    PyThreadState *waiting;
} handle;

/* Around every use of the run. Other threads go on meanwhile, unless it calls Python. */

static bool enter(handle *h)
{
    if (!h->run || h->busy) {
        PyErr_SetString(PyExc_RuntimeError, h->run ? "the search is in use by another call"
                                                   : "the search has been closed");
        return false;
    }
    h->busy = true;
    h->waiting = h->function.objective ? NULL : PyEval_SaveThread();
    return true;
}

static void leave(handle *h)
{
    if (h->waiting)
        PyEval_RestoreThread(h->waiting);
    h->busy = false;
}

static PyObject *decoded(const char *text)
{
    return PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
}

/* Leaves, and returns None, or raises the function's exception or else the library's error, which
 * is a Refusal unless it is of that `kind`. */
static PyObject *conclude(handle *h, bool succeeded, PyObject *kind)
{
    leave(h);
    if (PyErr_Occurred())
        return NULL;
    if (succeeded)
        Py_RETURN_NONE;
    PyObject *message = decoded(clm_error(h->run));
    if (message)
        PyErr_SetObject(kind ? kind : *(PyObject **)PyType_GetModuleState(Py_TYPE(&h->base)),
                        message);
    Py_XDECREF(message);
    return NULL;
}

/* Making and ending one. */

static handle *allocate(PyObject *type)
{
    return (handle *)PyType_GenericAlloc((PyTypeObject *)type, 0);
}

static PyObject *holding(handle *h, clm_run *run)
{
    h->run = h->function.run = run;
    if (run)
        return &h->base;
    Py_DECREF(&h->base);
    return PyErr_Occurred() ? NULL : PyErr_NoMemory();
}

static PyObject *from_plugin(PyObject *type, PyObject *arguments)
{
    const char *name;
    handle *h = PyArg_ParseTuple(arguments, "y", &name) ? allocate(type) : NULL;
    return h ? holding(h, clm_from_plugin(*name ? name : NULL)) : NULL;
}

static PyObject *from_objective(PyObject *type, PyObject *objective)
{
    handle *h = allocate(type);
    if (!h)
        return NULL;
    const clm_plugin *table = function_take(&h->function, objective);
    return holding(h, table ? clm_from_table(table, &h->function) : NULL);
}

static PyObject *from_squares(PyObject *type, PyObject *arguments)
{
    PyObject *objective, *squares;
    handle *h = PyArg_ParseTuple(arguments, "OO", &objective, &squares) ? allocate(type) : NULL;
    if (!h)
        return NULL;
    const clm_plugin *table = function_take(&h->function, objective);
    table = table ? squares_take(&h->function, table, squares) : NULL;
    return holding(h, table ? clm_from_table(table, &h->function) : NULL);
}

static PyObject *from_dimension(PyObject *type, PyObject *arguments)
{
    Py_ssize_t dimension;
    int with_gradient;
    PyObject *evaluator = NULL;
    handle *h = PyArg_ParseTuple(arguments, "np|O", &dimension, &with_gradient, &evaluator)
                    ? allocate(type)
                    : NULL;
    if (!h)
        return NULL;
    clm_run *run = clm_from_dimension((size_t)dimension, with_gradient);
    if (evaluator) {
        h->function.objective = Py_NewRef(evaluator);
        clm_set_evaluator(run, function_evaluate_batch, &h->function);
    }
    return holding(h, run);
}

static PyObject *close_run(handle *h, PyObject *unused)
{
    (void)unused;
    if (!h->run)
        Py_RETURN_NONE;
    clm_run *run = h->run;
    if (!enter(h))
        return NULL;
    leave(h);
    /* Before the GIL is let go, since `stop` may come at any moment. */
    h->run = NULL;
    PyThreadState *waiting = PyEval_SaveThread();
    clm_free(run);
    PyEval_RestoreThread(waiting);
    function_release(&h->function);
    Py_RETURN_NONE;
}

static void deallocate(handle *h)
{
    PyTypeObject *type = Py_TYPE(&h->base);
    clm_free(h->run);
    function_release(&h->function);
    PyObject_Free(h);
    Py_DECREF((PyObject *)type);
}

/* The library's functions, one by one. */

static PyObject *set(handle *h, PyObject *arguments)
{
    const char *key, *value;
    if (!PyArg_ParseTuple(arguments, "sy", &key, &value) || !enter(h))
        return NULL;
    return conclude(h, clm_set(h->run, key, value), NULL);
}

/* The names belong to `limits`, a tuple of the tuples that _constraints.py calls Limit. */
static bool read_limits(PyObject *limits, clm_constraint *list)
{
    for (Py_ssize_t i = 0; i < PyTuple_Size(limits); i++) {
        clm_constraint *c = &list[i];
        if (!PyArg_ParseTuple(PyTuple_GetItem(limits, i), "sddII", &c->name, &c->lower, &c->upper,
                              &c->linear, &c->keep_feasible))
            return false;
    }
    return true;
}

static PyObject *set_constraints(handle *h, PyObject *limits)
{
    const size_t count = (size_t)PyTuple_Size(limits);
    clm_constraint *list = calloc(count + 1, sizeof *list);
    if (!list)
        return PyErr_NoMemory();
    PyObject *none = read_limits(limits, list) && enter(h)
                         ? conclude(h, clm_set_constraints(h->run, list, count), NULL)
                         : NULL;
    free(list);
    return none;
}

static PyObject *set_conf(handle *h, PyObject *arguments)
{
    const char *name;
    if (!PyArg_ParseTuple(arguments, "y", &name) || !enter(h))
        return NULL;
    return conclude(h, clm_set_conf(h->run, name), NULL);
}

static PyObject *set_folder(handle *h, PyObject *arguments)
{
    const char *path;
    int resume, overwrite;
    if (!PyArg_ParseTuple(arguments, "ypp", &path, &resume, &overwrite) || !enter(h))
        return NULL;
    const clm_earlier earlier = resume ? CLM_RESUME : overwrite ? CLM_OVERWRITE : CLM_REFUSE;
    return conclude(h, clm_set_folder(h->run, path, earlier), NULL);
}

static PyObject *start(handle *h, PyObject *unused)
{
    (void)unused;
    return enter(h) ? conclude(h, clm_start(h->run), NULL) : NULL;
}

static PyObject *advance(handle *h, PyObject *arguments)
{
    double seconds;
    if (!PyArg_ParseTuple(arguments, "d", &seconds) || !enter(h))
        return NULL;
    const bool going = clm_advance(h->run, seconds);
    leave(h);
    return PyErr_Occurred() ? NULL : PyBool_FromLong(going);
}

static PyObject *ask(handle *h, PyObject *unused)
{
    (void)unused;
    if (!enter(h))
        return NULL;
    h->asked = clm_ask(h->run);
    if (!h->asked)
        return conclude(h, strcmp(clm_look(h->run)->status, "running") != 0, PyExc_RuntimeError);
    leave(h);
    return batch_points(h->asked);
}

static PyObject *tell(handle *h, PyObject *arguments)
{
    if (h->run && !h->busy && h->asked && !batch_fill(h->asked, arguments))
        return NULL;
    if (!enter(h))
        return NULL;
    h->asked = NULL;
    return conclude(h, clm_tell(h->run), PyExc_RuntimeError);
}

static PyObject *checkpoint(handle *h, PyObject *unused)
{
    (void)unused;
    return enter(h) ? conclude(h, clm_checkpoint(h->run), PyExc_OSError) : NULL;
}

static PyObject *finish(handle *h, PyObject *unused)
{
    (void)unused;
    return enter(h) ? conclude(h, clm_finish(h->run), NULL) : NULL;
}

static PyObject *stop(handle *h, PyObject *unused)
{
    (void)unused;
    clm_stop(h->run);
    Py_RETURN_NONE;
}

static PyObject *sentences(const char *const *texts, size_t count)
{
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t i = 0; list && i < count; i++) {
        PyObject *text = decoded(texts[i]);
        if (!text || PyList_SetItem(list, (Py_ssize_t)i, text) != 0)
            Py_CLEAR(list);
    }
    return list;
}

static PyObject *look(handle *h, PyObject *unused)
{
    (void)unused;
    if (!enter(h))
        return NULL;
    const clm_result *r = clm_look(h->run);
    if (!r)
        return conclude(h, false, NULL);
    leave(h);
    const Py_ssize_t bytes = r->x ? (Py_ssize_t)(r->dimension * sizeof *r->x) : 0;
    return Py_BuildValue("dNKKdNNN", r->fun,
                         PyByteArray_FromStringAndSize((const char *)r->x, bytes),
                         (unsigned long long)r->nfev, (unsigned long long)r->iterations, r->seconds,
                         PyBool_FromLong(r->confirmed), sentences(r->warnings, r->warning_count),
                         decoded(r->save_error ? r->save_error : ""));
}

static PyObject *file(handle *h, PyObject *arguments)
{
    const char *name;
    if (!PyArg_ParseTuple(arguments, "s", &name) || !enter(h))
        return NULL;
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    const bool written = out && clm_write(h->run, name, out);
    if (out)
        fclose(out);
    leave(h);
    PyObject *bytes = PyBytes_FromStringAndSize(text, written ? (Py_ssize_t)size : 0);
    free(text);
    return bytes;
}

#define METHOD(name, function, flags)                                                              \
    {                                                                                              \
        name, (PyCFunction)(void (*)(void))(function), flags, NULL                                 \
    }

static PyMethodDef methods[] = {METHOD("from_plugin", from_plugin, METH_CLASS | METH_VARARGS),
                                METHOD("from_objective", from_objective, METH_CLASS | METH_O),
                                METHOD("from_squares", from_squares, METH_CLASS | METH_VARARGS),
                                METHOD("from_dimension", from_dimension, METH_CLASS | METH_VARARGS),
                                METHOD("set", set, METH_VARARGS),
                                METHOD("set_constraints", set_constraints, METH_VARARGS),
                                METHOD("set_conf", set_conf, METH_VARARGS),
                                METHOD("set_folder", set_folder, METH_VARARGS),
                                METHOD("start", start, METH_NOARGS),
                                METHOD("advance", advance, METH_VARARGS),
                                METHOD("ask", ask, METH_NOARGS),
                                METHOD("tell", tell, METH_VARARGS),
                                METHOD("look", look, METH_NOARGS),
                                METHOD("file", file, METH_VARARGS),
                                METHOD("checkpoint", checkpoint, METH_NOARGS),
                                METHOD("stop", stop, METH_NOARGS),
                                METHOD("finish", finish, METH_NOARGS),
                                METHOD("close", close_run, METH_NOARGS),
                                {0}};

static PyType_Slot slots[] = {{Py_tp_methods, methods}, {Py_tp_dealloc, deallocate}, {0}};

PyType_Spec handle_type = {"clmhost._engine.Run", sizeof(handle), 0,
                           Py_TPFLAGS_DEFAULT | Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
