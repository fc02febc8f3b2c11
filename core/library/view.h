/* A run's outcome in the public form. */
#pragma once

#include "run/run.h"

#include <clm/clm.h>

typedef struct view {
    clm_result result;
    clm_minimum minima[MAX_MINIMA + 1];
    const clm_minimum *rows[MAX_MINIMA + 1];
    double *constraints, *multipliers;
} view;

/* Its memory is the task's. */
bool view_make(view *v, task *t, error *err);

/* Of `r->outcome`, into which it points. */
const clm_result *view_fill(view *v, const run *r);
