/* The network in double precision, compiled for each CPU level. */
#include "../sleef_level.h"

typedef double real;
typedef clm_vec vec;

static inline vec activate(vec x) { return vec_tanh(x); }

#include "kernel.h"

double CLM_AT_LEVEL(misfit_exact)(network net, const double *theta, const tiles *data, double *g,
                                  void *scratch)
{
    return misfit(net, theta, data->rows, data->exact, g, scratch);
}

void CLM_AT_LEVEL(predict_rows)(network net, const double *theta, const tiles *data, double *y)
{
    for (size_t row = 0; row < data->rows; row += WIDTH) {
        const double *u = data->exact + tiles_offset(net, row);
        vec sum = {0};
        for (size_t unit = 0; unit < net.hidden; unit++) {
            vec part = clm_splat(theta[network_beta(net, unit)]);
            for (size_t input = 0; input < net.inputs; input++)
                part += theta[network_v(net, unit, input)] * clm_load(u + input * TILE_ROWS);
            sum += theta[unit] * activate(part);
        }
        clm_store(y + row, sum);
    }
}
