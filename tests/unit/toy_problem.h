/* A problem filled in by hand, for tests of the parts that ask for batches. */
#pragma once

#include "unit.h"

#include "base/cpu.h"
#include "problem/batch.h"

enum { TOY_VARIABLES = 128 };

/* Fills g and returns the energy. */
typedef double toy_energy(size_t n, const double *x, double *g);

typedef struct toy {
    store *store;
    problem problem;
    toy_energy *energy;
    double lower[TOY_VARIABLES], upper[TOY_VARIABLES], ones[TOY_VARIABLES];
} toy;

/* toy_evaluate stands in for the plugin. */
static inline double toy_never_called(void *self, const double *x, double *g)
{
    (void)self;
    return g[0] = x[0] * NAN;
}

/* In the box from `lower` to `upper`, which may be infinite. */
static inline void toy_init(toy *t, toy_energy *energy, size_t n, double lower, double upper)
{
    *t = (toy){.store = store_create(), .energy = energy};
    static const clm_plugin with_gradient = {.gradient = toy_never_called};
    t->problem = (problem){.plugin = &with_gradient,
                           .dimension = n,
                           .cpu = cpu_detect(),
                           .lower = t->lower,
                           .upper = t->upper,
                           .bounded = isfinite(lower) || isfinite(upper)};
    for (size_t j = 0; j < n; j++) {
        t->lower[j] = lower;
        t->upper[j] = upper;
        t->ones[j] = 1;
    }
}

/* Evaluates the wanted points, which must be finite and inside the box. Returns how many. */
static inline size_t toy_evaluate(const toy *t, batch *b)
{
    const size_t n = t->problem.dimension, wanted = batch_wanted(b);
    double x[TOY_VARIABLES], g[TOY_VARIABLES];
    for (size_t point = 0; point < b->blocks * CLM_LANES; point++) {
        if (!b->slots[point].wanted)
            continue;
        lane_get(b->x, n, point, x);
        for (size_t j = 0; j < n; j++)
            if (!(isfinite(x[j]) && x[j] >= t->lower[j] && x[j] <= t->upper[j]))
                fail_msg("variable %zu of point %zu is %g", j, point, x[j]);
        b->energy[point] = t->energy(n, x, g);
        lane_put(b->g, n, point, g);
    }
    batch_clear(b);
    return wanted;
}
