#include "problem/difference.h"

#include <math.h>

/* The usual step, in units of a variable's scale. The cube root of the machine epsilon, 6e-6, would
 * suit an energy that varies on that scale, but a rugged one varies on a tenth of it or less. */
static const double STEP = 5e-7;
/* Relative to the variable, so that a step is never lost in rounding: the usual, and any. */
static const double LEAST_USUAL_STEP = 1e-9, LEAST_STEP = 1e-14;

double difference_usual_step(double scale, double at)
{
    return fmax(STEP * scale, LEAST_USUAL_STEP * fabs(at));
}

void difference_plan(const double *scale, batch *b, size_t point)
{
    const size_t start = lane_offset(b->dimension, point);
    for (size_t j = 0, i = start; j < b->dimension; j++, i += CLM_LANES)
        if (!b->slots[point].stepped || b->steps[i] == 0)
            b->steps[i] = difference_usual_step(scale[j], b->x[i]);
    b->slots[point].stepped = 1;
}

void difference_stencil(const problem *p, size_t j, double at, double wanted, double values[2])
{
    const double lower = p->lower[j], upper = p->upper[j];
    const double step = fmin(fmax(wanted, LEAST_STEP * fabs(at)), (upper - lower) / 4);
    values[0] = at + step <= upper ? at + step : fmax(at - 2 * step, lower);
    values[1] = at - step >= lower ? at - step : fmin(at + 2 * step, upper);
}

static void stencil(const problem *p, const batch *b, size_t point, size_t j, double values[2])
{
    const size_t i = lane_offset(b->dimension, point) + j * CLM_LANES;
    difference_stencil(p, j, b->x[i], b->steps[i], values);
}

static size_t moved_variable(const problem *p, uint64_t call)
{
    return p->reals ? p->reals[(call - 1) / 2] : (call - 1) / 2;
}

void difference_move(const problem *p, const batch *b, size_t point, uint64_t call, double *x)
{
    if (call == 0)
        return;
    const size_t j = moved_variable(p, call);
    double values[2];
    stencil(p, b, point, j, values);
    x[j] = values[(call - 1) % 2];
}

/* The slope at 0 of the parabola through (0, 0), (a, rise_a) and (b, rise_b). Next to a forbidden
 * region, the slope of the side that has one. */
static double slope(double a, double rise_a, double b, double rise_b)
{
    if (a == 0 || b == 0 || a == b)
        return 0;
    if (!isfinite(rise_a) || !isfinite(rise_b))
        return isfinite(rise_a) ? rise_a / a : rise_b / b;
    return (rise_a / a * b - rise_b / b * a) / (b - a);
}

/* Of a call that gave variable j one of the two `values` in place of `at`. */
static void enter_rise(batch *b, size_t point, size_t j, double at, const double values[2],
                       double energy)
{
    slot *s = &b->slots[point];
    const uint64_t call = s->calls++;
    s->misses += !isfinite(energy);
    if (isfinite(energy) && energy < b->probe_energy[point]) {
        b->probe_energy[point] = energy;
        s->probe = call;
    }

    /* Between the two calls, the gradient's entry holds the first rise. */
    double *g = b->g + lane_offset(b->dimension, point) + j * CLM_LANES;
    const double rise = energy - b->energy[point];
    *g = call % 2 ? rise : slope(values[0] - at, *g, values[1] - at, rise);
}

void difference_enter(const problem *p, batch *b, size_t point, double energy)
{
    slot *s = &b->slots[point];
    if (s->calls == 0) {
        b->energy[point] = b->probe_energy[point] = energy;
        s->calls = 1;
        return;
    }
    const size_t j = moved_variable(p, s->calls);
    double values[2];
    stencil(p, b, point, j, values);
    enter_rise(b, point, j, b->x[lane_offset(b->dimension, point) + j * CLM_LANES], values, energy);
}

void difference_call(const problem *p, void *self, batch *b, size_t point, double *x,
                     const halt *when)
{
    const uint64_t call = b->slots[point].calls;
    if (call == 0) {
        const double energy = p->plugin->energy(self, x);
        if (!problem_call_spoilt(p, when, energy))
            difference_enter(p, b, point, energy);
        return;
    }

    const size_t j = moved_variable(p, call);
    const double at = x[j];
    double values[2];
    stencil(p, b, point, j, values);
    x[j] = values[(call - 1) % 2];
    const double energy = p->plugin->energy(self, x);
    x[j] = at;
    if (!problem_call_spoilt(p, when, energy))
        enter_rise(b, point, j, at, values, energy);
}
