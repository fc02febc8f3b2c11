/* Where starting points come from. problem_draw, in draw.h, draws from it. */
#pragma once

#include "config/config.h"
#include "problem/points.h"

/* In the order of the choices for "kind". */
typedef enum prior_kind {
    PRIOR_LIBRARY = -1,
    PRIOR_PLUGIN,
    PRIOR_GAUSSIAN,
    PRIOR_UNIFORM,
    PRIOR_LOGUNIFORM,
    PRIOR_BALL,
    PRIOR_FILE
} prior_kind;

typedef struct prior {
    prior_kind kind;
    const value *mean, *sigma;
    /* Of each variable, inside the bounds where they overlap. An end may be infinite. */
    const double *lower, *upper;
    double radius;
    points rows;

    const clm_prior *hooks; /* of a prior's own .so */
    void **instances;       /* one for each worker */
} prior;

/* Sets the problem's `start` from [search]. The problem needs its bounds. */
bool prior_read_start(problem *p, config *c, error *err);

/* Fills in all but `hooks` and `instances` from [prior]. The problem needs its bounds and its first
 * instance. The caller frees `rows.x`. */
bool prior_configure(prior *source, config *c, const problem *p, const double *written_bounds,
                     error *err);
