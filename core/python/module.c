/* clmhost._engine: the library as Python sees it. */
#include "python/handle.h"

#include "base/c_locale.h"
#include "report/report.h"
#include "run/json_value.h"

#include <clm/clm.h>

static bool report_on(const char *path, const char *shown_folder, error *err)
{
    folder f;
    if (!folder_visit(&f, path, err))
        return false;
    const locale_t before = c_locale_enter();
    json_t *facts = facts_read(&f, err);
    json_object_set_new(facts, "folder", json_from_text(shown_folder));
    const bool written = facts && report_write(&f, facts, err);
    c_locale_leave(before);
    json_decref(facts);
    folder_close(&f);
    return written;
}

static PyObject *write_report(PyObject *module, PyObject *arguments)
{
    (void)module;
    const char *path, *shown_folder;
    error err;
    if (!PyArg_ParseTuple(arguments, "yy", &path, &shown_folder))
        return NULL;
    if (!report_on(path, *shown_folder ? shown_folder : NULL, &err))
        return PyErr_Format(PyExc_OSError, "%s", err.message);
    Py_RETURN_NONE;
}

static int fill_module(PyObject *module)
{
    PyObject **refusal = PyModule_GetState(module);
    *refusal = PyErr_NewException("clmhost._engine.Refusal", NULL, NULL);
    if (PyModule_AddObjectRef(module, "Refusal", *refusal) != 0)
        return -1;
    PyObject *type = PyType_FromModuleAndSpec(module, &handle_type, NULL);
    const int status = PyModule_AddObjectRef(module, "Run", type);
    Py_XDECREF(type);
    return status == 0 ? PyModule_AddStringConstant(module, "version", clm_version()) : status;
}

static PyMethodDef functions[] = {{"write_report", write_report, METH_VARARGS, NULL}, {0}};
static PyModuleDef_Slot slots[] = {{Py_mod_exec, fill_module}, {0}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "clmhost._engine",
                                 .m_size = sizeof(PyObject *), .m_methods = functions,
                                 .m_slots = slots};

PyMODINIT_FUNC PyInit__engine(void) { return PyModuleDef_Init(&definition); }
