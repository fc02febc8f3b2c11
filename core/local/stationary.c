#include "local/stationary.h"

#include "base/clamp.h"
#include "base/random.h"
#include "local/axis.h"

/* In grains of the energy. A step that changed it by more tells of another place. */
static const double LOCAL_STEP = 1e8;
/* The same for the gain that is let pass. The bound is loose by up to about this factor. */
static const double NEGLIGIBLE = 1e3;
/* The same for the rise that a probe aims at. */
static const double PROBE = 1e5;
/* For a width, the bound is trusted up to this multiple of what L-BFGS takes the curvature for. */
static const double MOST_COMPLIANCE = 1e3;

static bool held(const descent_block *b, size_t j, size_t i)
{
    return b->lower && (b->lower[j] == b->upper[j] || (b->x[i] == b->lower[j] && b->g[i] > 0) ||
                        (b->x[i] == b->upper[j] && b->g[i] < 0));
}

/* What the last digits of the free variables are worth. */
static double rounding_of_x(const descent_block *b, size_t lane)
{
    double sum = 0;
    for (size_t j = 0, i = lane; j < b->dimension; j++, i += CLM_LANES)
        sum += held(b, j, i) ? 0 : fabs(b->g[i] * b->x[i]);
    return DBL_EPSILON * sum;
}

static double grain_at(const stop_site *at)
{
    return grain_of(at->energy, rounding_of_x(at->block, at->lane));
}

bool stationary_probe(const stop_site *at)
{
    const descent_block *b = at->block;
    const double each = PROBE * grain_at(at) * at->gamma / (double)b->dimension;
    if (!isnormal(each))
        return false;
    uint64_t counter = 0;
    for (size_t j = 0, i = at->lane; j < b->dimension; j++, i += CLM_LANES) {
        const double x = b->x[i], lower = b->lower ? b->lower[j] : -DBL_MAX;
        const double upper = b->lower ? b->upper[j] : DBL_MAX;
        const double step =
            held(b, j, i) ? 0 : fmax(sqrt(each * b->metric[i]), 4 * DBL_EPSILON * fabs(x));
        const bool up = x - step < lower || (x + step <= upper && rng_splitmix(&counter) & 1);
        b->trial_x[i] = isfinite(step) ? clamp(up ? x + step : x - step, lower, upper) : x;
    }
    return true;
}

bool stationary(const stop_site *at, double *widths, double *grain)
{
    const descent_block *b = at->block;
    const size_t lane = at->lane;
    *grain = grain_at(at);
    const double matters = fmax(*grain, at->tolerance * fabs(at->energy));
    double rho[MAX_PAIRS];
    for (size_t k = 0; k < b->pairs; k++) {
        rho[k] = b->rho[k * CLM_LANES + lane];
        rho[k] = rho[k] * LOCAL_STEP * matters >= 1 ? rho[k] : 0;
    }
    for (size_t j = 0, i = lane; j < b->dimension; j++, i += CLM_LANES) {
        widths[i] = 0;
        if (held(b, j, i))
            continue;
        double curvature = 0;
        for (size_t k = 0; k < b->pairs; k++) {
            const double y = b->y[k * b->dimension * CLM_LANES + i], bound = rho[k] * y * y;
            curvature = bound > curvature ? bound : curvature;
        }
        const double left = b->g[i] / curvature * b->g[i] / 2;
        if (!(left <= NEGLIGIBLE * matters && isnormal(curvature)))
            return false;
        const double compliance = fmin(1 / curvature, MOST_COMPLIANCE * at->gamma * b->metric[i]);
        widths[i] = sqrt(2 * GRAINS_IN_WIDTH * *grain * compliance);
    }
    return true;
}
