/* A problem's box: the plugin's own bounds, narrowed by [bounds], and for an integer variable to
 * whole numbers. */
#pragma once

#include "config/config.h"
#include "problem/problem.h"

/* A bound this far out stands for none, as DBL_MAX and 1e300 often do. No length could be taken
 * from it, since squares overflow just beyond. */
#define NO_BOUND 1e150

/* Sets `lower`, `upper` and `bounded`. The problem needs its first instance and its integers.
 * `plugin` is for messages. Returns the lower and then the upper bounds as they were written, or
 * NULL. */
const double *bounds_make(problem *p, const config *c, const char *plugin, error *err);
