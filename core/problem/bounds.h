/* A problem's box: the plugin's own bounds, narrowed by [bounds]. */
#pragma once

#include "config/config.h"
#include "problem/problem.h"

/* Sets `lower`, `upper` and `bounded`. The problem needs its first instance. `plugin` is for
 * messages. */
bool bounds_make(problem *p, const config *c, const char *plugin, error *err);
