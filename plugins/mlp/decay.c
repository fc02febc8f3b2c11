#include "decay.h"

double decay_fixed(network net, double mu, double misfit, const double *theta, double *g)
{
    double squares = 0;
    for (size_t i = 0; mu > 0 && i < network_weights(net); i++) {
        squares += theta[i] * theta[i];
        g[i] += mu * theta[i];
    }
    return misfit + mu / 2 * squares;
}

double decay_automatic(network net, size_t rows, double misfit, const double *theta, double *g)
{
    const size_t weights = network_weights(net);
    const double precision = (double)net.inputs / (double)rows;
    double squares = 0;
    for (size_t i = 0; i < weights; i++)
        squares += theta[i] * theta[i];
    const double factor = 1 + precision * squares;
    for (size_t i = 0; i < weights; i++)
        g[i] = factor * g[i] + 2 * precision * misfit * theta[i];
    return factor * misfit;
}
