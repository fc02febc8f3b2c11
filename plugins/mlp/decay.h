/* Weight decay, and the choice of its strength. */
#pragma once

#include "network.h"

/* Adds the gradient of mu/2 |theta|^2 to g, and returns that term. */
double decay_add(network net, double mu, const double *theta, double *g);

/* Small weights that put each unit in the bend of its tanh, if the columns are scaled. */
void decay_draw_start(network net, clm_rng *rng, double *theta);

/* The one of the decays that decay_choose tries which lies nearest to mu. */
double decay_nearest(double mu);

/* The mu that predicts best in cross-validation on these rows, or NaN if memory ran out. */
double decay_choose(network net, size_t rows, const double *table, misfit_kernel *kernel,
                    clm_rng *rng);
