/* The prior's centre and width, from which the search takes every length. */
#pragma once

#include "base/clamp.h"
#include "base/error.h"
#include "base/store.h"
#include "problem/problem.h"

typedef struct shape {
    double *mean;     /* inside the bounds */
    double *scale;    /* standard deviation; 0 for a fixed variable, and for no other */
    double *variance; /* scale^2 */
    double *weight;   /* 1 / scale^2, or 0: a step's length is sqrt(sum weight step^2) */
    size_t free_count;
    /* If the prior is a list of points with no noise: how many it has, up to 64. Else 0. */
    size_t starts;
} shape;

/* Measures it from draws of the prior, with no call of the energy. */
bool shape_measure(shape *sh, store *s, const problem *p, uint64_t seed, error *err);

/* As problem_draw, but always gives a finite point. */
void shape_draw(const shape *sh, const problem *p, size_t worker, rng *stream, size_t member,
                double *x);

/* Adds noise of one scale to x, inside the bounds: a start that a list has given before is no
 * independent start. */
void shape_scatter(const shape *sh, const problem *p, rng *stream, double *x);

/* The largest difference in any variable, in units of its scale; it may stop counting at `enough`.
 */
double shape_distance(const shape *sh, size_t n, const double *a, const double *b, double enough);

/* Mirrors x at the bounds until it is inside them. */
void fold_into_bounds(const problem *p, double *x);
