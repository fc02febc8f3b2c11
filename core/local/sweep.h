/* A point examined at its own scale: first the rounding errors of its energy, then each variable in
 * turn by axis.h. It needs no gradient, and the prior only for its first steps.
 *
 *     sweep_begin();  while (sweep_next()) sweep_tell(the energy at the site's `trial`);
 */
#pragma once

#include "local/axis.h"
#include "problem/shape.h"

enum { NOISE_SAMPLES = 4 };

/* The arrays of one lane, whose entries are CLM_LANES apart. */
typedef struct sweep_site {
    const problem *problem;
    const shape *shape;
    double *x; /* moves to every lower point */
    double *trial;
    double *width;  /* as in axis_end; on entry those of an earlier sweep, or 0 */
    double *metric; /* becomes the inverse curvatures */
} sweep_site;

/* Plain data, so a checkpoint can hold it. */
typedef struct sweep {
    double energy, noise;
    uint64_t ground; /* the least sure of any variable */
    uint64_t runaway;

    uint64_t sampled, variable;
    double nearby[NOISE_SAMPLES + 1];
    axis axis;
} sweep;

/* From the site's x, which has that energy. */
void sweep_begin(sweep *w, double energy);

/* Fills the site's trial. False if the sweep is over; the trial is then x. */
bool sweep_next(sweep *w, const sweep_site *site);
void sweep_tell(sweep *w, const sweep_site *site, double energy);
