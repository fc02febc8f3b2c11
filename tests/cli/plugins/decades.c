/* Functions whose features lie many decades below the width of a prior. Their
 * gradients are right, unless `wrong` spoils the part that matters only where x is small. */
#include <clm/plugin.h>

#include <math.h>
#include <stdlib.h>

enum { MOST_VARIABLES = 8 };
enum { RECIPROCAL, LOGARITHM, ROOT, SATURATION, DECAY };

typedef struct instance {
    int64_t shape, wrong, dimension;
} instance;

static const clm_option options[] = {
    {"shape", CLM_CHOICE, "reciprocal", .help = "What is added to x",
     .choices = "reciprocal|logarithm|root|saturation|decay"},
    {"wrong", CLM_BOOLEAN, "no", .help = "Double the slope of that"},
    {"dimension", CLM_INTEGER, "1", 1, MOST_VARIABLES, .help = "The number of variables"},
    {0},
};

static void *create(const clm_setup *setup)
{
    instance *self = malloc(sizeof *self);
    if (self)
        *self = (instance){clm_integer(setup, "shape"), clm_integer(setup, "wrong"),
                           clm_integer(setup, "dimension")};
    return self;
}

static size_t dimension(void *self) { return (size_t)((instance *)self)->dimension; }

static double added(int64_t shape, double x, double *slope)
{
    switch (shape) {
    case LOGARITHM:
        *slope = 2 * log(x) / x;
        return log(x) * log(x);
    case ROOT:
        *slope = -0.5 / sqrt(x);
        return -sqrt(x);
    case SATURATION:
        *slope = -1e-2 / ((1e-2 + x) * (1e-2 + x));
        return 1 - x / (1e-2 + x);
    case DECAY:
        *slope = -10 * exp(-10 * x);
        return exp(-10 * x);
    default:
        *slope = -1 / (x * x);
        return 1 / x;
    }
}

static double gradient(void *self, const double *x, double *g)
{
    const instance *p = self;
    double sum = 0;
    for (size_t i = 0; i < dimension(self); i++) {
        sum += x[i] + added(p->shape, x[i], &g[i]);
        g[i] = 1 + (p->wrong ? 2 : 1) * g[i];
    }
    return sum;
}

static double energy(void *self, const double *x)
{
    return gradient(self, x, (double[MOST_VARIABLES]){0});
}

CLM_PLUGIN(.name = "decades", .options = options, .create = create, .destroy = free,
           .dimension = dimension, .energy = energy, .gradient = gradient);
