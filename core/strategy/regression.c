#include "strategy/regression.h"

#include <math.h>

void regression_fill_gradients(batch *b, size_t points)
{
    const size_t n = b->dimension;
    double mean_energy = 0, finite = 0;
    for (size_t i = 0; i < points; i++)
        if (isfinite(b->energy[i]))
            mean_energy += (b->energy[i] - mean_energy) / ++finite;
    for (size_t j = 0; j < n; j++) {
        const double *x = b->x + j * CLM_LANES;
        double sum = 0, squares = 0;
        /* From the first point, so that equal values cancel exactly. */
        for (size_t i = 0; i < points; i++) {
            const double offset = x[lane_offset(n, i)] - x[0];
            sum += offset;
            squares += offset * offset;
        }
        const double mean = sum / (double)points, variance = squares / (double)points - mean * mean;
        const double weight = variance > 0 ? 1 / variance : 0;
        for (size_t i = 0; i < points; i++) {
            const size_t k = lane_offset(n, i);
            b->g[k + j * CLM_LANES] = (b->energy[i] - mean_energy) * (x[k] - x[0] - mean) * weight;
        }
    }
}
