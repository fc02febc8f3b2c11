#include "strategy/stiffness.h"

#include <math.h>

/* The sums remember about a hundred measurements. */
static const double STIFFNESS_MEMORY = 0.99;
/* A variable differs from the rest if it does so by this many standard errors. */
static const double CERTAINTY = 3;
/* Smaller changes of the metric are not worth disturbing the ring for. */
static const double LEAST_CHANGE = 2;
/* Along a flat variable, longer steps than this gain nothing. */
static const double MOST_STRETCH = 1e4;

/* Multipliers grow by no more than this factor at once, or the swings would overshoot. */
static const double MOST_DRIVE = 1.3;

void stiffness_init(stiffness *k, store *s, const shape *sh, size_t dimension)
{
    *k = (stiffness){.shape = sh, .dimension = dimension};
    store_enter(s, "stiffness", 0);
    k->metric = store_reals(s, "metric", dimension);
    k->weight = store_reals(s, "weight", dimension);
    k->slope = store_reals(s, "slope", dimension);
    k->distance = store_reals(s, "distance", dimension);
    k->noise = store_reals(s, "noise", dimension);
    k->variance = store_scratch(s, dimension, sizeof(double));
    KEEP_REALS(s, k, samples);
    store_leave(s);
}

void stiffness_reset(stiffness *k)
{
    for (size_t j = 0; j < k->dimension; j++) {
        k->metric[j] = k->shape->variance[j];
        k->weight[j] = k->shape->weight[j];
        k->slope[j] = k->distance[j] = k->noise[j] = 0;
    }
    k->samples = 0;
}

void stiffness_measure(stiffness *k, const ring *r, const frame *at, double *mean)
{
    const size_t n = k->dimension, q = r->dynamics.members;
    for (size_t j = 0; j < n; j++) {
        const double *x = at->x + j * CLM_LANES, *g = at->g + j * CLM_LANES;
        /* Sums about the first member, which keep their digits however tight the ring is. */
        double dx_sum = 0, dg_sum = 0, slope = 0, distance = 0, noise = 0;
        for (size_t i = 1; i < q; i++) {
            const double dx = x[lane_offset(n, i)] - x[0], dg = g[lane_offset(n, i)] - g[0];
            dx_sum += dx;
            dg_sum += dg;
            slope += dx * dg;
            distance += dx * dx;
            noise += dg * dg;
        }
        const double dx_mean = dx_sum / (double)q, dg_mean = dg_sum / (double)q;
        mean[j] = x[0] + dx_mean;
        k->variance[j] = (distance - dx_mean * dx_sum) / (double)q;
        k->slope[j] = STIFFNESS_MEMORY * k->slope[j] + slope - dx_mean * dg_sum;
        k->distance[j] = STIFFNESS_MEMORY * k->distance[j] + distance - dx_mean * dx_sum;
        k->noise[j] = STIFFNESS_MEMORY * k->noise[j] + noise - dg_mean * dg_sum;
    }
    k->samples = STIFFNESS_MEMORY * k->samples + (double)(q - 1);
}

void stiffness_hold(const stiffness *k, const ring *r, double *lambda, double width)
{
    const size_t n = k->dimension, q = r->dynamics.members;
    for (size_t j = 0; j < n; j++, lambda += CLM_LANES) {
        const double prior = k->shape->variance[j];
        const double wanted = width * width * (k->metric[j] < prior ? k->metric[j] : prior);
        if (!(k->variance[j] > 0 && k->variance[j] < wanted))
            continue;
        /* Only their differences act, so their mean must not grow. */
        double mean = 0;
        for (size_t i = 0; i < q; i++)
            mean += lambda[lane_offset(n, i)];
        mean /= (double)q;
        const double drive = clamp(sqrt(wanted / k->variance[j]), 1, MOST_DRIVE);
        for (size_t i = 0; i < q; i++)
            lambda[lane_offset(n, i)] = drive * (lambda[lane_offset(n, i)] - mean);
    }
}

/* The least-squares slope of the gradient along a variable, in units of its prior. */
typedef struct estimate {
    double value, doubt;
} estimate;

static bool estimate_for(const stiffness *k, size_t j, estimate *e)
{
    const double variance = k->shape->variance[j];
    e->value = variance * k->slope[j] / k->distance[j];
    e->doubt = CERTAINTY * variance * sqrt(k->noise[j] / k->distance[j] / k->samples);
    return isfinite(e->value) && isnormal(e->doubt);
}

bool stiffness_fit(stiffness *k)
{
    estimate e;
    double logs = 0, count = 0;
    for (size_t j = 0; j < k->dimension; j++)
        if (estimate_for(k, j, &e)) {
            logs += log(fmax(e.value, e.doubt));
            count++;
        }
    const double usual = exp(logs / count);

    bool changed = false;
    for (size_t j = 0; j < k->dimension; j++) {
        if (!estimate_for(k, j, &e))
            continue;
        const double own = clamp(usual, e.value - e.doubt, fmax(e.value, 0) + e.doubt);
        const double metric = fmin(usual / own, MOST_STRETCH) / k->shape->weight[j];
        if (isnormal(metric) &&
            (metric > LEAST_CHANGE * k->metric[j] || LEAST_CHANGE * metric < k->metric[j])) {
            k->metric[j] = metric;
            k->weight[j] = 1 / metric;
            changed = true;
        }
    }
    return changed;
}
