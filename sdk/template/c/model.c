/* @NAME@: a problem for clmhost. Put your function in `gradient`, and say in `initial` roughly
 * where its minimum may be. Then `clmhost check` tells you whether the hooks keep the contract. */
#include <clm/plugin.h>

#include <math.h>
#include <stdlib.h>

/* The keys of [problem] in an INI file: name, type, default, lowest, highest, help. The host
 * parses and checks them, and `clmhost describe` lists them. */
static const clm_option options[] = {
    {"dimension", CLM_INTEGER, "5", 1, 100000, .help = "The number of variables"},
    {"ripple", CLM_REAL, "4", 0, 1000, .help = "The height of the ripples on the bowl"},
    {0},
};

/* What the hooks get as `self`. Each thread has its own, so keep scratch space here, and never in
 * a static variable. */
typedef struct problem {
    size_t n;
    double ripple;
    double scratch[]; /* n values */
} problem;

static void *create(const clm_setup *setup)
{
    const size_t n = (size_t)clm_integer(setup, "dimension");
    problem *p = malloc(sizeof *p + n * sizeof *p->scratch);
    if (!p)
        return setup->fail(setup, NULL, "out of memory");
    p->n = n;
    p->ripple = clm_real(setup, "ripple");
    return p;
}

static void destroy(void *self) { free(self); }

static size_t dimension(void *self)
{
    const problem *p = self;
    return p->n;
}

/* Returns the function to minimize, and sets every entry of g to its derivative. Return NAN where
 * it is not defined. This one is a rippled bowl, whose lowest minimum is 0 at (2, 2, ...).
 *
 * If you have no derivatives, ignore g and leave `.gradient` out of the table below. The host then
 * takes differences of `energy`, at 2n + 1 calls a point. */
static double gradient(void *self, const double *x, double *g)
{
    const problem *p = self;
    double sum = 0;
    for (size_t i = 0; i < p->n; i++) {
        const double offset = x[i] - 2;
        sum += offset * offset + p->ripple * (1 - cos(3 * offset));
        g[i] = 2 * offset + 3 * p->ripple * sin(3 * offset);
    }
    return sum;
}

/* The same value alone. A search calls this seldom, so it need not be any faster. */
static double energy(void *self, const double *x)
{
    problem *p = self;
    return gradient(self, x, p->scratch);
}

/* One random starting point. The spread of these draws is all that the search knows of each
 * variable's scale. clm_uniform is on (0, 1); clm_normal is standard normal. */
static void initial(void *self, clm_rng *rng, double *x)
{
    const problem *p = self;
    for (size_t i = 0; i < p->n; i++)
        x[i] = 5 * clm_normal(rng);
}

CLM_PLUGIN(.name = "@NAME@", .description = "A rippled bowl", .options = options, .create = create,
           .destroy = destroy, .dimension = dimension, .energy = energy, .gradient = gradient,
           .initial = initial);
