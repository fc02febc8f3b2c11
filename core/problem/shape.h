/* Where to search, and on what scale. It begins as the prior's centre and width. Those are only the
 * user's guess, so the search replaces them if the energy proves to have quite another scale. */
#pragma once

#include "base/clamp.h"
#include "base/error.h"
#include "base/store.h"
#include "problem/problem.h"

typedef struct shape {
    double *prior_mean, *prior_scale; /* inside the bounds; the standard deviation */
    const double *likeliest;          /* the first guess, or else the prior's mean */
    uint64_t learned;                 /* else the next two are the prior's */
    double *mean;
    double *scale;    /* 0 for a fixed variable, and for no other */
    double *variance; /* scale^2 */
    double *weight;   /* 1 / scale^2, or 0: a step's length is sqrt(sum weight step^2) */
    /* Points that differ by no more in any variable are one place. 0 until it has been measured. */
    double *resolution;
    double noise; /* by how much the energy of one point has differed between calls */
    /* Of each constraint: how widely it varies over the prior, and the violation that is let pass.
     * That is the tolerance, or less for a constraint in tiny units. */
    double *spread, *slack;
    double energy_spread;
    size_t free_count;
    /* If the prior is a list of points with no noise: how many it has, up to 64. Else 0. */
    size_t starts;
} shape;

/* Measures it from draws of the prior, with no call of the energy. */
bool shape_measure(shape *sh, store *s, const problem *p, uint64_t seed, error *err);

/* Takes a new centre and new scales; with NULL for both, the prior's again. */
void shape_learn(shape *sh, const problem *p, const double *mean, const double *scale);

/* A finite start: from the prior, or mostly from about the learned centre. */
void shape_draw(const shape *sh, const problem *p, size_t worker, rng *stream, size_t member,
                double *x);

/* The square of a point's distance from the likeliest, in the prior's scales. */
double shape_remoteness(const shape *sh, size_t n, const double *x);

/* Adds noise of one scale to x, inside the bounds: a start that a list has given before is no
 * independent start. */
void shape_scatter(const shape *sh, const problem *p, rng *stream, double *x);

/* The largest difference in any variable, in units of its scale; it may stop counting at `enough`.
 */
double shape_distance(const shape *sh, size_t n, const double *a, const double *b, double enough);

/* Whether a point with these values of the constraints is feasible. */
bool shape_admits(const shape *sh, const problem *p, const double *values);

/* Mirrors x at the bounds until it is inside them, and rounds its integers. */
void fold_into_bounds(const problem *p, double *x);
