/* Ways from one minimum of a cluster to another: the hooks of clm_moves. */
#pragma once

#include "material.h"

#include <clm/plugin.h>

/* How long and how warm a walk should be. */
clm_walk cluster_walk(const material *m);

/* Moves surface atoms to empty sites. */
size_t cluster_improve(void *self, clm_rng *rng, const double *x, size_t room, double *points);

/* Rearranges the surface, rebuilds the cluster from a piece of it, twists it, or shakes it. */
void cluster_kick(void *self, clm_rng *rng, double *x);

/* Leaves a draw that is a cluster already, such as a user's structure. Replaces most others by a
 * cluster grown from a random seed, and leaves the rest to be descended in a confinement. */
int cluster_begin(void *self, clm_rng *rng, double *x);
