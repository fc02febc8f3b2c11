/* A plugin's problem, opened for the peers in constrained_peers.py, which call this by ctypes. */
#pragma once

#include "problem/task.h"

/* `keys` are as typed after --set. NULL after a message on standard error. */
CLM_EXPORT task *opened_load(const char *plugin, const char *const *keys, size_t count);
CLM_EXPORT void opened_close(task *t);

CLM_EXPORT size_t opened_dimension(const task *t);
CLM_EXPORT size_t opened_constraints(const task *t);

/* Three rows, for the lower bounds, the upper bounds and 1 for an integer; and two, for the
 * constraints' limits. */
CLM_EXPORT void opened_limits(const task *t, double *variables, double *constraints);

/* The start with that number, from the problem's prior. */
CLM_EXPORT void opened_draw(const task *t, uint64_t seed, uint64_t number, double *x);

/* Returns the energy. `g` and `jacobian` may both be NULL. */
CLM_EXPORT double opened_evaluate(const task *t, const double *x, double *values, double *g,
                                  double *jacobian);
