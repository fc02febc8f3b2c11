/* Which way the hydrogen bonds run: simulated annealing of the model in slots.h. A step reverses
 * the bonds along a chain or around a ring. */
#pragma once

#include "assembly.h"

#include <clm/plugin.h>

typedef struct network network;

/* NULL if no molecule is like water, or memory has run out. */
network *network_create(arena *memory, const assembly *a);

/* Turns molecules of x to give another network, whose energy is low in the model. `noise` is in
 * units of a hydrogen bond, and blurs that energy. False if it finds none, and leaves x alone. */
bool network_search(network *n, clm_rng *rng, double noise, double *x);
