/* The curvature that a swinging ring feels along each variable, and the metric that evens it out.
 * The prior's variances are the first guess. An entry leaves that only as far as the ring's
 * measurements force it to, since on a rugged energy they are mostly noise. */
#pragma once

#include "clm/ring.h"
#include "problem/shape.h"

typedef struct stiffness {
    const shape *shape;
    size_t dimension;
    double *metric, *weight; /* for the ring's dynamics */
    double *slope, *distance, *noise;
    double samples;
    double *variance; /* of the members at the last measurement */
} stiffness;

void stiffness_init(stiffness *k, store *s, const shape *sh, size_t dimension);
void stiffness_reset(stiffness *k);

/* Takes in the members' points and gradients, and writes their mean point. */
void stiffness_measure(stiffness *k, const ring *r, const frame *at, double *mean);

/* Straight after a measurement: drives the swings of each variable whose members are closer than
 * `width`, in the metric, by enlarging its multipliers. Left alone, a soft variable would be caught
 * in the nearest ripple. */
void stiffness_hold(const stiffness *k, const ring *r, double *lambda, double width);

/* Fits the metric to what has been measured. True if it changed. */
bool stiffness_fit(stiffness *k);
