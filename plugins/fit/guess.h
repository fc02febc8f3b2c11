/* Starting values from the data.
 *
 * A draw goes down the model, and asks of each operation what size its operands should have on a
 * few rows: the argument of exp about 1, the terms of a sum alike, the m of (x - m)^2 somewhere
 * among the x, a wave no faster than the rows can show. So a change of units changes no fit.
 */
#pragma once

#include "model.h"

/* Room for one thread. */
typedef struct guesser guesser;

/* NULL if out of memory. */
guesser *guesser_create(const model *m);
void guesser_destroy(guesser *g);

/* Fills x, inside the variables' ranges. Some draws lie about the user's starts. */
void guess_draw(guesser *g, clm_rng *rng, double *x);

/* The user's starts exactly, and for the rest values that suit them. */
void guess_start(guesser *g, clm_rng *rng, double *x);
