#include "check/checker.h"

#include "base/clamp.h"
#include "problem/integers.h"

#include <float.h>
#include <math.h>

/* The distance kept from a bound, as a share of the variable's scale. */
#define CLEARANCE 1e-3

checker checker_create(const problem *p, uint64_t seed)
{
    return (checker){.problem = p,
                     .self = p->instances[0][0],
                     .n = p->dimension,
                     .seed = seed,
                     .x = fenced_create("x", p->dimension),
                     .g = fenced_create("g", p->dimension)};
}

void checker_destroy(checker *c)
{
    fenced_destroy(&c->x);
    fenced_destroy(&c->g);
    pool_free(&c->memory);
}

double *checker_array(checker *c, size_t count)
{
    return pool_take(&c->memory, count, sizeof(double));
}

rng checker_stream(const checker *c, uint64_t index)
{
    return rng_stream(c->seed, RNG_CHECK, index);
}

size_t checker_afford(const checker *c, double seconds, size_t least, size_t most)
{
    return (size_t)fmin(fmax(seconds / c->call_seconds, (double)least), (double)most);
}

double checker_energy(checker *c, const double *point)
{
    fenced_copy(&c->x, point);
    watch_enter(HOOK_ENERGY);
    const double energy = c->problem->plugin->energy(c->self, c->x.values);
    watch_leave();
    return energy;
}

double checker_gradient(checker *c, const double *point)
{
    fenced_fill(&c->g, 0);
    if (!c->problem->plugin->gradient)
        return checker_energy(c, point);
    fenced_copy(&c->x, point);
    watch_enter(HOOK_GRADIENT);
    const double energy = c->problem->plugin->gradient(c->self, c->x.values, c->g.values);
    watch_leave();
    return energy;
}

double checker_local_scale(const checker *c, size_t i, double x)
{
    return c->spans_decades[i] && x != 0 ? fmin(c->scale[i], fabs(x)) : c->scale[i];
}

double *checker_direction(checker *c)
{
    double *direction = checker_array(c, c->n);
    rng stream = checker_stream(c, 0);
    for (size_t i = 0; i < c->n; i++) {
        const double weight = rng_uniform(&stream) - 0.5;
        direction[i] = c->scale[i] * (weight + copysign(0.5, weight));
    }
    return direction;
}

void checker_pull_inside(const checker *c, double *point)
{
    const problem *p = c->problem;
    for (size_t i = 0; i < c->n; i++) {
        const double inside = clamp(point[i], p->lower[i], p->upper[i]);
        const double clearance = CLEARANCE * checker_local_scale(c, i, inside);
        point[i] = fmin(fmax(inside, p->lower[i] + clearance), p->upper[i] - clearance);
    }
    integers_round(p, point);
}

double checker_variation(const checker *c, const double *g)
{
    double sum = 0;
    for (size_t i = 0; i < c->n; i++)
        sum += isfinite(g[i]) ? fabs(g[i]) * c->scale[i] : 0;
    return sum;
}

double checker_tolerance(const checker *c) { return c->precision > DBL_EPSILON ? 1e-4 : 1e-9; }

bool checker_agree(const checker *c, evaluation first, evaluation second, double tolerance,
                   error *err)
{
    /* At a minimum of 0 the terms that cancel are still as large as elsewhere. */
    const double size = fabs(first.energy) + checker_variation(c, first.g) + c->typical_energy;
    const double slack = tolerance * size;
    if (!(fabs(first.energy - second.energy) <= slack) || !isfinite(first.energy))
        return fail(err, "%s and %s disagree: they give the energies %.15g and %.15g at one point",
                    first.source, second.source, first.energy, second.energy);
    for (size_t i = 0; second.g && i < c->n; i++)
        if (c->scale[i] > 0 && !(fabs(first.g[i] - second.g[i]) * c->scale[i] <= slack))
            return fail(err, "%s and %s disagree: they give g[%zu] = %.15g and %.15g at one point",
                        first.source, second.source, i, first.g[i], second.g[i]);
    return true;
}
