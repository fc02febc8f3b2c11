#include "clm/step_size.h"

#include <math.h>

/* The sums remember about fifty measurements. */
static const double MEMORY = 0.98;
/* Where the slopes cancel, as on a rugged plain, their size still keeps the step finite. */
static const double LEAST_SHARE = 0.1;

/* A step that throws a member by this inverse times sqrt(gain) widths keeps the swings steady. */
static const double HEAT = 0.5;

double eta_for_decay(const ring *r, const ring_sums *sums, double alpha, double excess)
{
    /* Summing by parts around the ring, sum <g_i, h_i> = -sum (gamma_i slope_i + pull_i). */
    double coupling = -sums->pull;
    for (size_t i = 0; i < r->dynamics.members; i++)
        coupling -= r->gamma[i] * r->slope[i];
    const double q = (double)r->dynamics.members;
    return q * (coupling + alpha * q * excess) / sums->gradient;
}

double curvature_value(const curvature *c)
{
    const double kappa = fmax(c->slope, LEAST_SHARE * c->absolute_slope) / c->distance;
    return isfinite(kappa) ? kappa : 0;
}

double curvature_update(curvature *c, const ring_sums *sums)
{
    if (isfinite(sums->absolute_slope) && isfinite(sums->distance)) {
        c->slope = MEMORY * c->slope + sums->slope;
        c->absolute_slope = MEMORY * c->absolute_slope + sums->absolute_slope;
        c->distance = MEMORY * c->distance + sums->distance;
    }
    return curvature_value(c);
}

double curvature_for_width(const ring_sums *sums, size_t values, double gain, double width)
{
    return HEAT * sqrt(gain * sums->gradient / (double)values) / width;
}
