/* Moves that change a part of a cluster of like spheres. Those that can fail then leave x alone. */
#pragma once

#include "workshop.h"

/* Writes up to `room` points with surface atoms moved to empty sites, the best first. Returns how
 * many. Their atoms come in a new order. */
size_t improve_surface(workshop *w, clm_rng *rng, const double *x, size_t room, double *points);

/* Puts one of those in the place of x. */
bool rearrange(workshop *w, clm_rng *rng, double *x);

/* The rest keep the atoms' order. */

/* Turns the atoms on one side of a plane about its normal. */
void twist(workshop *w, clm_rng *rng, double *x);

/* Moves each coordinate by up to `reach` bonds. */
void shake(const workshop *w, clm_rng *rng, double reach, double *x);

/* Turns or shakes the atoms around one place. */
void stir(workshop *w, clm_rng *rng, double *x);

/* Takes one atom to an empty site, or pushes it inside. */
void transplant(workshop *w, clm_rng *rng, double *x);

/* Pushes apart the pairs that overlap, which would throw a descent far. */
void ease(workshop *w, double *x);
