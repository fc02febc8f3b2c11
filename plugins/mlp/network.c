#include "network.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WIDEST_VECTOR = 64 }; /* bytes */

static double activation(network net, const double *theta, const double *u, size_t unit)
{
    double sum = theta[network_beta(net, unit)];
    for (size_t input = 0; input < net.inputs; input++)
        sum += theta[network_v(net, unit, input)] * u[input];
    return tanh(sum);
}

double network_predict(network net, const double *theta, const double *u)
{
    double y = 0;
    for (size_t unit = 0; unit < net.hidden; unit++)
        y += theta[unit] * activation(net, theta, u, unit);
    return y;
}

double network_misfit(network net, const double *theta, size_t rows, const double *table, double *g)
{
    double misfit = 0, active[MAX_HIDDEN];
    memset(g, 0, network_weights(net) * sizeof *g);
    for (size_t row = 0; row < rows; row++) {
        const double *u = table + row * (net.inputs + 1);
        double residual = -u[net.inputs];
        for (size_t unit = 0; unit < net.hidden; unit++) {
            active[unit] = activation(net, theta, u, unit);
            residual += theta[unit] * active[unit];
        }
        misfit += residual * residual / 2;
        for (size_t unit = 0; unit < net.hidden; unit++) {
            const double delta = residual * theta[unit] * (1 - active[unit] * active[unit]);
            g[unit] += residual * active[unit];
            g[network_beta(net, unit)] += delta;
            for (size_t input = 0; input < net.inputs; input++)
                g[network_v(net, unit, input)] += delta * u[input];
        }
    }
    return misfit;
}

bool tiles_pack(network net, size_t rows, const double *table, tiles *packed)
{
    const size_t width = net.inputs + 1, tile_size = (width + 1) * TILE_ROWS;
    const size_t size = (rows + TILE_ROWS - 1) / TILE_ROWS * tile_size;
    *packed = (tiles){rows, aligned_alloc(WIDEST_VECTOR, size * sizeof(double)),
                      aligned_alloc(WIDEST_VECTOR, size * sizeof(float))};
    if (!packed->exact || !packed->coarse)
        return false;
    memset(packed->exact, 0, size * sizeof(double));
    for (size_t row = 0; row < rows; row++) {
        double *first = packed->exact + tiles_offset(net, row);
        for (size_t column = 0; column < width; column++)
            first[column * TILE_ROWS] = table[row * width + column];
        first[width * TILE_ROWS] = 1;
    }
    for (size_t at = 0; at < size; at++)
        packed->coarse[at] = (float)packed->exact[at];
    return true;
}

void tiles_free(tiles *packed)
{
    free(packed->exact);
    free(packed->coarse);
}

/* For each weight, a vector of partial sums and a copy; for each unit, its activations. */
void *misfit_scratch(network net)
{
    const size_t vectors = 2 * network_weights(net) + MISFIT_UNROLL * net.hidden;
    return aligned_alloc(WIDEST_VECTOR, vectors * WIDEST_VECTOR);
}
