/* Sums of one-variable terms on which finite differences with a fixed step go wrong. Their
 * gradients are right, unless `wrong` names an entry to halve. */
#include <clm/plugin.h>

#include <math.h>
#include <stdlib.h>

#define VARIABLES 40

enum { SCALED, OFFSET, STEEP, WALL, RIPPLES, KINKS, HINGE, CANCELLING, SINGLE, LOGARITHM, FAR };

typedef struct instance {
    int64_t shape, wrong;
} instance;

static const clm_option options[] = {
    {"shape", CLM_CHOICE, "scaled", .help = "What makes it awkward",
     .choices = "scaled|offset|steep|wall|ripples|kinks|hinge|cancelling|single|logarithm|far"},
    {"wrong", CLM_INTEGER, "-1", -1, VARIABLES - 1, .help = "The entry to spoil"},
    {0},
};

static void *create(const clm_setup *setup)
{
    instance *self = malloc(sizeof *self);
    if (self)
        *self = (instance){clm_integer(setup, "shape"), clm_integer(setup, "wrong")};
    return self;
}

static size_t dimension(void *self)
{
    (void)self;
    return VARIABLES;
}

static double unit(const instance *p, size_t i)
{
    return p->shape == SCALED ? pow(1e9, (double)(i % 3) - 1) : 1;
}

typedef struct term {
    double value, slope;
} term;

static term term_at(int64_t shape, double u)
{
    const volatile double large = 1e7;
    const float rounded = (float)u;
    switch (shape) {
    case OFFSET:
        return (term){1e9 + u * u, 2 * u};
    case STEEP:
        return (term){exp(30 * u), 30 * exp(30 * u)};
    case WALL:
        return (term){pow(u, -12) - pow(u, -6), 6 * pow(u, -7) - 12 * pow(u, -13)};
    case RIPPLES:
        return (term){u * u + 1e-6 * sin(1e7 * u), 2 * u + 10 * cos(1e7 * u)};
    case KINKS:
        return (term){fabs(u), copysign(1, u)};
    case HINGE:
        return (term){fmax(u, 0), u > 0};
    case CANCELLING:
        return (term){(large + u * u) - large, 2 * u};
    case SINGLE:
        return (term){rounded * rounded, 2 * rounded};
    case LOGARITHM:
        return (term){u + 0.9 - log(u + 0.9), 1 - 1 / (u + 0.9)};
    case FAR:
        return (term){cos(u), -sin(u)};
    default:
        return (term){u * u + sin(3 * u), 2 * u + 3 * cos(3 * u)};
    }
}

static double gradient(void *self, const double *x, double *g)
{
    const instance *p = self;
    double sum = 0;
    for (size_t i = 0; i < VARIABLES; i++) {
        const term t = term_at(p->shape, x[i] / unit(p, i));
        sum = p->shape == SINGLE ? (float)(sum + t.value) : sum + t.value;
        g[i] = t.slope / unit(p, i) / ((int64_t)i == p->wrong ? 2 : 1);
    }
    return sum;
}

static double energy(void *self, const double *x)
{
    double unused[VARIABLES];
    return gradient(self, x, unused);
}

static void initial(void *self, clm_rng *rng, double *x)
{
    const instance *p = self;
    for (size_t i = 0; i < VARIABLES; i++)
        x[i] = (p->shape == FAR ? 1e9 : 0) + unit(p, i) * (2 * clm_uniform(rng) - 1);
}

CLM_PLUGIN(.name = "awkward", .options = options, .create = create, .destroy = free,
           .dimension = dimension, .energy = energy, .gradient = gradient, .initial = initial);
