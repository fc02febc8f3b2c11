/* The double well of the paper's Fig. 1: U(x) = x^4 - 16 x^2 + 5 x + 100. */
#include <clm/plugin.h>

/* The prior reaches well past both minima. */
static const double reach = 4.5;

static size_t dimension(void *self)
{
    (void)self;
    return 1;
}

static double energy(void *self, const double *x)
{
    (void)self;
    const double square = x[0] * x[0];
    return square * (square - 16) + 5 * x[0] + 100;
}

static double gradient(void *self, const double *x, double *g)
{
    g[0] = x[0] * (4 * x[0] * x[0] - 32) + 5;
    return energy(self, x);
}

static void initial(void *self, clm_rng *rng, double *x)
{
    (void)self;
    x[0] = reach * (2 * clm_uniform(rng) - 1);
}

CLM_PLUGIN(.name = "doublewell", .description = "the double well x^4 - 16 x^2 + 5 x + 100",
           .dimension = dimension, .energy = energy, .gradient = gradient, .initial = initial);
