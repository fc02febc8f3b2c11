/* The paper's first test problem, with a minimum that can be moved off the prior's centre. */
#include "product.h"

#include <clm/simd.h>
#include <stdalign.h>
#include <stdlib.h>

/* The paper draws its starts from [-20, 20]^n. */
static const double reach = 20;

typedef struct styblinski {
    size_t n;
    product_kernel *kernel;
    double *shift;
    double *scratch;
    double *x, *g; /* a block, for single points */
} styblinski;

static const clm_option options[] = {
    {"dimension", CLM_INTEGER, "10", 1, 1e7, "the number of variables", NULL},
    {"shift", CLM_REALS, "0", -1e12, 1e12,
     "where the minimum lies: one number, or one for each variable", NULL},
    {"random_shift", CLM_REAL, "0", 0, 1e12,
     "moves the minimum further, by up to this much either way in each variable", NULL},
    {"shift_seed", CLM_INTEGER, "1", 0, 9e15, "the seed of random_shift", NULL},
    {0},
};

static void destroy(void *self)
{
    styblinski *s = self;
    free(s->shift);
    free(s->scratch);
    free(s->x);
    free(s->g);
    free(s);
}

static void *create(const clm_setup *setup)
{
    const size_t n = (size_t)clm_integer(setup, "dimension");
    const clm_value *shift = setup->option(setup, "shift");
    if (shift->count != 1 && shift->count != n)
        return setup->fail(setup, "shift", "shift has %zu numbers, but the dimension is %zu",
                           shift->count, n);
    styblinski *s = malloc(sizeof *s);
    if (!s)
        return setup->fail(setup, NULL, "not enough memory");
    const size_t block = n * CLM_LANES * sizeof(double);
    *s = (styblinski){.n = n,
                      .kernel = CLM_FOR_CPU(product_lanes, setup->cpu),
                      .shift = calloc(n, sizeof(double)),
                      .scratch = aligned_alloc(64, block),
                      .x = aligned_alloc(64, block),
                      .g = aligned_alloc(64, block)};
    if (!s->shift || !s->scratch || !s->x || !s->g) {
        destroy(s);
        return setup->fail(setup, "dimension", "not enough memory for %zu variables", n);
    }
    clm_rng *rng = setup->random(setup, (uint64_t)clm_integer(setup, "shift_seed"));
    const double random_shift = clm_real(setup, "random_shift");
    for (size_t i = 0; i < n; i++)
        s->shift[i] = shift->numbers[i % shift->count] + random_shift * (2 * clm_uniform(rng) - 1);
    return s;
}

static size_t dimension(void *self) { return ((styblinski *)self)->n; }

static void evaluate(void *self, const clm_block *block)
{
    const styblinski *s = self;
    s->kernel(s->n, s->shift, block, s->scratch);
}

/* Through the kernel, so that a point has one energy to the last bit. */
static double energy(void *self, const double *x)
{
    const styblinski *s = self;
    alignas(64) double energies[CLM_LANES];
    for (size_t at = 0; at < s->n * CLM_LANES; at++)
        s->x[at] = x[at / CLM_LANES];
    evaluate(self, &(clm_block){.x = s->x, .energy = energies, .gradient = s->g, .active = 1});
    return energies[0];
}

static double gradient(void *self, const double *x, double *g)
{
    const styblinski *s = self;
    const double value = energy(self, x);
    for (size_t i = 0; i < s->n; i++)
        g[i] = s->g[i * CLM_LANES];
    return value;
}

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t i = 0; i < dimension(self); i++)
        x[i] = reach * (2 * clm_uniform(rng) - 1);
}

static const void *extension(void *self, const char *name)
{
    static const clm_lanes lanes = {.evaluate = evaluate};
    (void)self;
    return strcmp(name, CLM_EXT_LANES) == 0 ? &lanes : NULL;
}

CLM_PLUGIN(.name = "styblinski", .description = "the cosine product of Styblinski and Tang",
           .dimension = dimension, .energy = energy, .gradient = gradient, .initial = initial,
           .options = options, .create = create, .destroy = destroy, .extension = extension);
