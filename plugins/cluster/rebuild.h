/* Moves that build most of a cluster anew: they grow it past its size from a core, and let the
 * lattice search carve the best shape from that. Both leave x alone, and fail, if growth stalls. */
#pragma once

#include "workshop.h"

/* The core is a few atoms packed at random about one, or the fixed atoms. */
bool build_from_seed(workshop *w, clm_rng *rng, double *x);

/* The core is a piece of x. */
bool rebuild_from_core(workshop *w, clm_rng *rng, bool disordered, double *x);

/* A loose heap, in which each atom touches an earlier one. It never fails. */
void scatter(workshop *w, clm_rng *rng, double *x);
