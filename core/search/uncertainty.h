/* What the result says of a fit: its point, the errors of its parameters, and their warnings. */
#pragma once

#include "local/linear_model.h"
#include "local/null_space.h"
#include "search/minima.h"
#include "search/result.h"

typedef struct uncertainty {
    fit_errors errors;
    linear_model model;
    null_space space; /* of the active constraints */
    double *deviations, *covariance;
    error warnings[MAX_FIT_WARNINGS];
} uncertainty;

/* All of these do nothing for a problem without residuals. */

/* Makes the world's final fit, which is part of a checkpoint. */
void uncertainty_keep(world *w, store *s);
void uncertainty_init(uncertainty *u, store *s, const problem *p);

/* Sets the final fit's `likelier`. */
void uncertainty_show_ties(world *w, const minima *m);

/* Replaces the answer by the final fit, if that is as low. */
void uncertainty_prefer_fit(const world *w, record *answer);

/* Adds to a result that has its point and its minima. */
void uncertainty_tell(uncertainty *u, const world *w, result *out);
