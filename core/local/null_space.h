/* The directions in which some constraints keep their values, to first order. Each constraint
 * eliminates one variable, which then follows the others. */
#pragma once

#include "base/store.h"
#include "problem/problem.h"

typedef struct null_space {
    const problem *problem;
    /* Row j is the direction in which variable j leads; zeros if it is fixed or eliminated. */
    double *basis;
    double *slopes, *columns, *factor, *product;
} null_space;

void null_space_init(null_space *z, store *s, const problem *p);

/* Begins with no constraint. */
void null_space_reset(null_space *z);

/* Adds the constraint with that gradient. `norms` are those of the residuals' columns. False if the
 * earlier ones imply it. */
bool null_space_hold(null_space *z, const double *normal, const double *norms);

/* Turns the factor of [J r] into the one for the directions. It lasts until the next call. */
const double *null_space_factor(null_space *z, const double *factor);

/* Turns a covariance of the directions into that of the variables. It lasts until the next call. */
const double *null_space_covariance(null_space *z, const double *covariance);
