/* The body of a misfit kernel, for either precision. The including file defines the types `real`
 * and `vec`, and `activate`, which is tanh on a vec. */
#pragma once

#include "network.h"

#include <string.h>

enum {
    WIDTH = sizeof(vec) / sizeof(real),
    TILE_VECTORS = TILE_ROWS / WIDTH,
    /* Partial sums go into doubles this often, so that rounding does not grow with the table. */
    ROWS_PER_FLUSH = 64 * TILE_ROWS
};

typedef struct pass {
    network net;
    real *theta;
    vec *sums;   /* of the gradient, lane by lane */
    vec *active; /* MISFIT_UNROLL to a unit */
    vec squares;
} pass;

/* Forward and back through `count` vectors of rows, whose column j is at u[j TILE_VECTORS]. */
static inline __attribute__((always_inline)) void add_rows(pass *p, const vec *u, int count)
{
    const network net = p->net;
    const real *theta = p->theta;
    const vec zero = {0}, *target = u + net.inputs * TILE_VECTORS, *flag = target + TILE_VECTORS;
    vec *sums = p->sums, *active = p->active, residual[MISFIT_UNROLL], part[MISFIT_UNROLL];
    for (size_t unit = 0; unit < net.hidden; unit++) {
        for (int k = 0; k < count; k++)
            part[k] = theta[network_beta(net, unit)] - zero;
        for (size_t input = 0; input < net.inputs; input++)
            for (int k = 0; k < count; k++)
                part[k] += theta[network_v(net, unit, input)] * u[input * TILE_VECTORS + k];
        for (int k = 0; k < count; k++)
            active[unit * count + k] = part[k];
    }
    for (size_t at = 0; at < net.hidden * count; at++)
        active[at] = activate(active[at]);
    for (int k = 0; k < count; k++) {
        residual[k] = -target[k];
        for (size_t unit = 0; unit < net.hidden; unit++)
            residual[k] += theta[unit] * active[unit * count + k];
        residual[k] *= flag[k];
        p->squares += residual[k] * residual[k];
    }
    for (size_t unit = 0; unit < net.hidden; unit++) {
        vec w = sums[unit], beta = sums[network_beta(net, unit)];
        for (int k = 0; k < count; k++) {
            const vec a = active[unit * count + k];
            part[k] = residual[k] * theta[unit] * (1 - a * a);
            w += residual[k] * a;
            beta += part[k];
        }
        sums[unit] = w;
        sums[network_beta(net, unit)] = beta;
        for (size_t input = 0; input < net.inputs; input++) {
            vec v = sums[network_v(net, unit, input)];
            for (int k = 0; k < count; k++)
                v += part[k] * u[input * TILE_VECTORS + k];
            sums[network_v(net, unit, input)] = v;
        }
    }
}

/* The sum of the lanes, taken 16 bytes at a time. */
static inline double total(const vec *v)
{
    typedef real narrow __attribute__((vector_size(16), may_alias));
    const narrow *parts = (const narrow *)v;
    narrow sum = parts[0];
    for (size_t i = 1; i < sizeof(vec) / sizeof(narrow); i++)
        sum += parts[i];
    real result = sum[0];
    for (size_t i = 1; i < sizeof(narrow) / sizeof(real); i++)
        result += sum[i];
    return result;
}

static inline double misfit(network net, const double *theta, size_t rows, const real *packed,
                            double *g, void *scratch)
{
    const size_t weights = network_weights(net);
    pass p = {.net = net, .sums = scratch, .active = (vec *)scratch + weights};
    p.theta = (real *)(p.active + MISFIT_UNROLL * net.hidden);
    for (size_t i = 0; i < weights; i++) {
        p.theta[i] = (real)theta[i];
        g[i] = 0;
    }
    double squares = 0;
    for (size_t row = 0; row < rows;) {
        const size_t end = rows - row > ROWS_PER_FLUSH ? row + ROWS_PER_FLUSH : rows;
        memset(p.sums, 0, weights * sizeof(vec));
        p.squares = (vec){0};
        while (row < end) {
            const vec *u = (const vec *)(packed + tiles_offset(net, row));
            const bool many = end - row > (MISFIT_UNROLL - 1) * WIDTH;
            if (many)
                add_rows(&p, u, MISFIT_UNROLL);
            else
                add_rows(&p, u, 1);
            row += many ? MISFIT_UNROLL * WIDTH : WIDTH;
        }
        for (size_t i = 0; i < weights; i++)
            g[i] += total(p.sums + i);
        squares += total(&p.squares);
    }
    return squares / 2;
}
