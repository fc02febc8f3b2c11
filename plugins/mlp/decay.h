/* Weight decay. Each function turns the misfit J and its gradient g into the energy and its. */
#pragma once

#include "network.h"

/* J + mu/2 |theta|^2, as in the paper. */
double decay_fixed(network net, double mu, double misfit, const double *theta, double *g);

/* A decay that follows the misfit: strong on noisy rows, weak on clean ones. */
double decay_automatic(network net, size_t rows, double misfit, const double *theta, double *g);
