/* A full model of the curvature, as n directions that are conjugate and have the curvature 1.
 *
 * They are the columns of Z, and Z Z' is the inverse Hessian of BFGS in product form (Brodlie,
 * Gourlay and Greenstadt, 1973). In their terms the energy looks like a round bowl, however it is
 * turned and stretched. A variable that may not move has a row and a column of zeros.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Both have a row for each variable. */
typedef struct metric {
    size_t n;
    double *z;
    double *dual; /* the transposed inverse of Z */
} metric;

/* Direction j becomes variable j, with that length. */
void metric_reset(metric m, const double *lengths);

/* Lengthen each direction, or the entries of each variable, by its factor. */
void metric_stretch_directions(metric m, const double *factors);
void metric_stretch_variables(metric m, const double *factors);

/* The model's second derivative along variable j. */
double metric_curvature(metric m, size_t j);

/* Between a step's entries and its parts along the directions; and the same for a gradient and its
 * slopes along them. */
void metric_step(metric m, const double *parts, double *step);
void metric_parts(metric m, const double *step, double *parts);
void metric_slopes(metric m, const double *gradient, double *slopes);
void metric_gradient(metric m, const double *slopes, double *gradient);

/* Learns from a step with those parts, along which the slopes grew by `change`; their product must
 * be positive. `change` becomes the v with which metric_carry_over brings slopes up to date. */
void metric_update(metric m, const double *parts, double *change);
void metric_carry_over(metric m, const double *parts, const double *v, double *slopes);
