/* The linear model of the residuals at a point, |J d + r|^2, from the factor of
 * problem/residuals.h.
 */
#pragma once

#include "base/store.h"
#include "problem/problem.h"

/* Holds nothing from one use to the next, but for `factor`, `x` and `norms`. */
typedef struct linear_model {
    const problem *problem;
    const double *factor, *x;
    double *norms;   /* of the columns of J */
    double *damping; /* the caller's to fill */
    double *matrix, *triangle, *step, *aim;
    size_t *loose;
} linear_model;

void linear_model_init(linear_model *m, store *s, const problem *p);

/* False if the factor is not finite. Both arrays must last while the model is used. */
bool linear_model_set(linear_model *m, const double *factor, const double *x);

/* Minimizes |J d + r|^2 + sum (damping_j d_j)^2 within the bounds. An infinite damping holds a
 * variable, and so does a column that the others make up. Puts x + d into `to`, and returns by how
 * much |J d + r|^2 falls. */
double linear_model_solve(linear_model *m, double *to);

/* The most that any one variable could gain alone. */
double linear_model_single_gain(const linear_model *m);

/* How much of an energy may be rounding: of x itself, or in a model that takes it. */
double linear_model_rounding(const linear_model *m, double energy);

/* The inverse of J'J, after adding `ridge` times its norm to each column as a row of its own. It
 * has n by n entries, with 0 for a fixed variable and infinity on the diagonal for one with no
 * effect. It lasts until the model's next use. */
const double *linear_model_inverse(linear_model *m, double ridge);
