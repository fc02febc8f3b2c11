/* The residuals extension of a Python function, from a Squares of _squares.py. */
#pragma once

#include "python/function.h"

/* After function_take, whose table it extends. NULL with an exception. */
const clm_plugin *squares_take(function *f, const clm_plugin *plain, PyObject *squares);
