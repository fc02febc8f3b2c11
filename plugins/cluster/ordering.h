/* Which kind of atom should have which place, in a mixture. An exchange is judged by a model of the
 * nearest neighbours: each bond takes the energy that its new kinds have at the same stretch, and a
 * bond under pressure gains from a smaller atom. Only the descent that follows can tell for sure,
 * so the choices are noisy. */
#pragma once

#include "material.h"
#include "workshop.h"

typedef struct ordering ordering;

/* It uses the workshop's surface. NULL if out of memory. */
ordering *ordering_create(arena *memory, const material *m, workshop *w);

/* Makes the one or few most promising exchanges in the minimum x. */
void ordering_improve(ordering *o, clm_rng *rng, double *x);

/* Makes less promising ones, or orders all of x anew. */
void ordering_kick(ordering *o, clm_rng *rng, double *x);

/* Sorts the places x, which a move has made from `before`, by the kinds that they should have. A
 * place that `before` has too keeps its kind. `before` may be NULL. */
void ordering_inherit(ordering *o, clm_rng *rng, const double *before, double *x);
