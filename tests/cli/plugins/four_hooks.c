/* A plugin with nothing but the four hooks: the six-hump camel of Dixon and Szego (1978). */
#include <clm/plugin.h>

static size_t dimension(void *self)
{
    (void)self;
    return 2;
}

static double energy(void *self, const double *x)
{
    (void)self;
    const double u = x[0] * x[0], v = x[1] * x[1];
    return (4 - 2.1 * u + u * u / 3) * u + x[0] * x[1] + 4 * (v - 1) * v;
}

static double gradient(void *self, const double *x, double *g)
{
    const double u = x[0] * x[0], v = x[1] * x[1];
    g[0] = (8 - 8.4 * u + 2 * u * u) * x[0] + x[1];
    g[1] = x[0] + (16 * v - 8) * x[1];
    return energy(self, x);
}

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t j = 0; j < dimension(self); j++)
        x[j] = 1.5 * clm_normal(rng);
}

CLM_PLUGIN(.name = "four_hooks", .dimension = dimension, .energy = energy, .gradient = gradient,
           .initial = initial);
