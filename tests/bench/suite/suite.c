/* suite.so: the benchmark's test functions. It has no lanes, so every solver pays the same. */
#include "function.h"

#include <string.h>

/* Fletcher and Powell's function holds 2 n^2 numbers. */
#define MAX_VARIABLES 10000

static const clm_option options[] = {
    {"function", CLM_CHOICE, "rastrigin", .help = "The test function",
     .choices = "rastrigin|scaled_rastrigin|ackley|cosines|griewank|levy|bohachevsky|salomon|"
                "schaffer6|schaffer7|rosenbrock|griewank_rosenbrock|dixon_price|schwefel|lunacek|"
                "styblinski_tang|michalewicz|shubert|shekel|hartmann|fletcher_powell|gallagher"},
    {"dimension", CLM_INTEGER, "10", 2, MAX_VARIABLES, .help = "The number of variables"},
    {"instance", CLM_INTEGER, "1", 0, 1e15, .help = "The seed of the shift and the rotation"},
    {"rotate", CLM_BOOLEAN, NULL,
     .help = "Rotate the function, rather than mirror its variables (default: where it allows)"},
    {0},
};

static void *create(const clm_setup *setup)
{
    const test_function *function = function_named(clm_text(setup, "function"));
    const size_t n = (size_t)clm_integer(setup, "dimension");
    const bool rotate =
        clm_text(setup, "rotate") ? clm_integer(setup, "rotate") != 0 : !function->upright;
    if (function->dimension && n != function->dimension)
        return setup->fail(setup, "dimension", "%s has %zu variables, not %zu", function->name,
                           function->dimension, n);
    if (rotate && function->upright)
        return setup->fail(setup, "rotate", "rotating %s would change its minimum in the box",
                           function->name);

    clm_rng *rng = setup->random(setup, (uint64_t)clm_integer(setup, "instance"));
    instance *self = instance_create(function, n, rotate, rng, setup->cpu);
    return self ? self : setup->fail(setup, NULL, "out of memory");
}

static void destroy(void *self) { instance_destroy(self); }

static size_t dimension(void *self) { return ((instance *)self)->frame.n; }

static double energy(void *self, const double *x) { return instance_value(self, x, NULL); }

static double gradient(void *self, const double *x, double *g)
{
    return instance_value(self, x, g);
}

static void initial(void *self, clm_rng *rng, double *x)
{
    const instance *problem = self;
    for (size_t i = 0; i < problem->frame.n; i++)
        x[i] = problem->function->half_width * (2 * clm_uniform(rng) - 1);
}

static void fill_bounds(void *self, double *lower, double *upper)
{
    const instance *problem = self;
    for (size_t i = 0; i < problem->frame.n; i++) {
        lower[i] = -problem->function->half_width;
        upper[i] = problem->function->half_width;
    }
}

static const void *extension(void *self, const char *name)
{
    static const clm_bounds bounds = {fill_bounds};
    (void)self;
    return strcmp(name, CLM_EXT_BOUNDS) == 0 ? &bounds : NULL;
}

CLM_PLUGIN(.name = "suite", .description = "Shifted and rotated multimodal test functions",
           .options = options, .create = create, .destroy = destroy, .dimension = dimension,
           .energy = energy, .gradient = gradient, .initial = initial, .extension = extension);
