/* The points about x from whose energies slopes are taken.
 *
 * They lie along a metric's directions, where one step length suits all, and where the model's
 * curvature takes the bias out of a forward difference (Coope, 1987). Next to a bound they lie
 * along the variables instead.
 */
#pragma once

#include "local/metric.h"
#include "problem/batch.h"

typedef struct stencil_plan {
    uint64_t sides; /* 1 for forward differences, 2 for central ones */
    uint64_t along_variables;
    uint64_t first, count; /* its points in the batch */
} stencil_plan;

typedef struct stencil {
    stencil_plan *plan;
    double *offsets; /* two for each direction or variable; 0 for one that is fixed */
    const problem *problem;
    const double *x;
    metric metric;
} stencil;

/* Asks for its points, from the plan's `first` on. `step` is in the metric's terms. */
void stencil_ask(stencil s, batch *b, double step);

/* Along one direction or variable. */
typedef struct reading {
    double slope;
    double curvature; /* NaN unless both sides have an energy */
    double bend;      /* what that curvature adds to the energy over the step */
    double model;     /* the metric's curvature */
    double rise;      /* the larger in size; NaN if no side has an energy */
} reading;

/* `point` begins at the plan's `first`, and is moved on. */
reading stencil_read(stencil s, const batch *b, double energy, size_t i, size_t *point);
