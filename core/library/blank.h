/* The table of a problem of which only the size is known, since the caller evaluates its points. */
#pragma once

#include <clm/plugin.h>

#include <stdbool.h>

typedef struct blank {
    clm_plugin table;
    size_t dimension, constraint_count;
    const clm_constraint *constraints;
} blank;

/* Its `self` is the blank that holds it. It needs a recipient: see problem/handover.h. */
clm_plugin blank_table(bool with_gradient);
