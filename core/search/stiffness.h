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
} stiffness;

void stiffness_init(stiffness *k, store *s, const shape *sh, size_t dimension);
void stiffness_reset(stiffness *k);

/* Takes in the members' points and gradients, and writes their mean point. */
void stiffness_measure(stiffness *k, const ring *r, const frame *at, double *mean);

/* Fits the metric to what has been measured. True if it changed. */
bool stiffness_fit(stiffness *k);
