#include "strategy/ring_view.h"

#include <math.h>

ring_view ring_view_of(const ring *r, const double *energy)
{
    ring_view v = {INFINITY, 0, -INFINITY, NAN, ring_mean_gamma(r), r->dynamics.eta};
    for (size_t i = 0; i < r->dynamics.members; i++) {
        v.lowest = energy[i] < v.lowest ? energy[i] : v.lowest;
        v.highest = energy[i] > v.highest ? energy[i] : v.highest;
        v.mean += energy[i];
    }
    v.mean /= (double)r->dynamics.members;
    return v;
}

double ring_spread(const ring *r, const double *x)
{
    const size_t n = r->dynamics.dimension, q = r->dynamics.members;
    double sum = 0;
    for (size_t i = 0; i < q; i++) {
        const double *own = x + lane_offset(n, i), *next = x + lane_offset(n, (i + 1) % q);
        for (size_t row = 0; row < n * CLM_LANES; row += CLM_LANES)
            sum += (own[row] - next[row]) * (own[row] - next[row]);
    }
    return sqrt(sum / (double)q);
}
