/* The type `Run` of clmhost._engine: a clm_run. clmhost/_engine.pyi describes its methods. */
#pragma once

#include <Python.h>

/* Its module's state is a pointer to the exception `Refusal`. */
extern PyType_Spec handle_type;
