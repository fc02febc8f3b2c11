/* Ways from one minimum of a cluster of molecules to another: the hooks of clm_moves. The centres
 * move as atoms do, and molecules that have moved are turned to suit their new neighbours. */
#pragma once

#include "assembly.h"

#include <clm/plugin.h>

clm_walk droplet_walk(const assembly *a);

/* Rearranges the hydrogen bonds, or moves molecules of the surface to empty sites. */
size_t droplet_improve(void *self, clm_rng *rng, const double *x, size_t room, double *points);

void droplet_kick(void *self, clm_rng *rng, double *x);

/* Leaves a draw that is a cluster already, and replaces any other. */
int droplet_begin(void *self, clm_rng *rng, double *x);
