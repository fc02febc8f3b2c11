/* The metric of Levenberg and Marquardt, for a minimizer that takes its steps in another way. */
#pragma once

#include "local/metric.h"
#include "problem/problem.h"

static inline size_t gauss_newton_room(size_t n) { return 2 * n * n; }

/* The second derivative of |J d + r|^2 along variable j, from the factor of [J r]. */
double gauss_newton_curvature(size_t n, const double *factor, size_t j);

/* Makes the curvature 2 J'J, with damping[j] added to its diagonal; an infinite one holds that
 * variable. False, with the metric spoilt, if that is singular or not finite. */
bool gauss_newton_metric(const problem *p, metric m, const double *factor, const double *damping,
                         double *room);
