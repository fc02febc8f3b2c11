/* The paper's network, y = w^T tanh(V u + beta), and its misfit J = 1/2 sum_k (d_k - y_k)^2.
 * The weights are stacked as there: theta = [w; V(:); beta], with V stored column after column. */
#pragma once

#include <clm/plugin.h>
#include <stdbool.h>

enum { MAX_HIDDEN = 4096 };

typedef struct network {
    size_t inputs, hidden;
} network;

static inline size_t network_weights(network net) { return net.hidden * (net.inputs + 2); }

/* Where V[unit][input] and beta[unit] stand in theta. w[unit] stands at `unit`. */
static inline size_t network_v(network net, size_t unit, size_t input)
{
    return net.hidden * (1 + input) + unit;
}

static inline size_t network_beta(network net, size_t unit)
{
    return network_v(net, unit, net.inputs);
}

double network_predict(network net, const double *theta, const double *u);

/* The definition of the misfit: fills g and returns J. Each row is its inputs, then its target. */
double network_misfit(network net, const double *theta, size_t rows, const double *table,
                      double *g);

/* The kernels put one row in each SIMD lane, so a single point runs at full speed too. They take
 * the rows in tiles: TILE_ROWS values of each input, of the target, and of a flag that is 1 for a
 * row and 0 for padding. */
enum { TILE_ROWS = 64 };

typedef struct tiles {
    size_t rows;
    double *exact;
    float *coarse;
} tiles;

/* Where a row's first input stands. */
static inline size_t tiles_offset(network net, size_t row)
{
    return row / TILE_ROWS * (net.inputs + 2) * TILE_ROWS + row % TILE_ROWS;
}

/* False if memory ran out. Call tiles_free either way. */
bool tiles_pack(network net, size_t rows, const double *table, tiles *packed);
void tiles_free(tiles *packed);

/* Working memory for a kernel, to be freed with free(). */
void *misfit_scratch(network net);

/* network_misfit in double and in single precision, at each CPU level. */
typedef double misfit_kernel(network net, const double *theta, const tiles *data, double *g,
                             void *scratch);
misfit_kernel misfit_exact_portable, misfit_exact_avx2, misfit_exact_avx512;
misfit_kernel misfit_coarse_portable, misfit_coarse_avx2, misfit_coarse_avx512;

/* network_predict for every row. `y` has room for whole tiles. */
typedef void predict_kernel(network net, const double *theta, const tiles *data, double *y);
predict_kernel predict_rows_portable, predict_rows_avx2, predict_rows_avx512;

/* Vectors of rows that a kernel keeps in flight: enough to hide the latency of a multiply-add. */
enum { MISFIT_UNROLL = 4 };
