/* bbob.so: the BBOB functions, with no gradient, and with noise or integers if asked. */
#include "bbob_functions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const clm_option options[] = {
    {"function", CLM_INTEGER, "1", 1, BBOB_FUNCTIONS, .help = "The function's number"},
    {"dimension", CLM_INTEGER, "10", 2, 1000, .help = "The number of variables"},
    {"instance", CLM_INTEGER, "1", 0, 1e9, .help = "The seed of the shift, rotations and noise"},
    {"minimum", CLM_REAL, "0", -1000, 1000, .help = "The lowest energy, f_opt"},
    {"noise", CLM_REAL, "0", 0, 1e9, .help = "The standard deviation of added Gaussian noise"},
    {"relative_noise", CLM_REAL, "0", 0, 10,
     .help = "Multiplies the height above the minimum by exp(this times a normal draw)"},
    {"integers", CLM_INTEGER, "0", 0, 1000, .help = "So many of the first variables are integers"},
    {"levels", CLM_INTEGER, "11", 2, 1e9, .help = "The values of each integer, from 0 on"},
    {0},
};

typedef struct bbob {
    bbob_function *function;
    double minimum, noise, relative_noise;
    size_t integers;
    double highest; /* of an integer */
    clm_rng *rng;
    uint64_t copies; /* counted by the first, so that each worker has noise of its own */
    double y[];      /* scratch */
} bbob;

static void *create(const clm_setup *setup)
{
    const int number = (int)clm_integer(setup, "function");
    const uint64_t seed = (uint64_t)(clm_integer(setup, "instance") * BBOB_FUNCTIONS + number);
    bbob *self = calloc(1, sizeof *self + (size_t)clm_integer(setup, "dimension") * sizeof(double));
    if (self)
        self->function = bbob_create(number, (size_t)clm_integer(setup, "dimension"),
                                     setup->random(setup, seed), setup->cpu);
    if (!self || !self->function) {
        free(self);
        return setup->fail(setup, NULL, "out of memory");
    }
    self->minimum = clm_real(setup, "minimum");
    self->noise = clm_real(setup, "noise");
    self->relative_noise = clm_real(setup, "relative_noise");
    self->integers = (size_t)clm_integer(setup, "integers");
    self->highest = (double)clm_integer(setup, "levels") - 1;
    bbob *first = setup->first ? setup->first : self;
    self->rng = setup->random(setup, seed + (++first->copies << 40));
    return self;
}

static void destroy(void *self)
{
    bbob_destroy(((bbob *)self)->function);
    free(self);
}

static size_t dimension(void *self) { return ((bbob *)self)->function->n; }

static int is_integer(void *self, size_t i) { return i < ((bbob *)self)->integers; }

/* An integer's values stand for a grid across the box, which is shifted onto the optimum. */
static const double *in_box(bbob *problem, const double *x)
{
    const double spacing = 2 * BBOB_HALF_WIDTH / problem->highest;
    for (size_t i = 0; i < problem->function->n; i++) {
        const double optimum = problem->function->optimum[i];
        problem->y[i] =
            is_integer(problem, i)
                ? optimum + spacing * (x[i] - round((optimum + BBOB_HALF_WIDTH) / spacing))
                : x[i];
    }
    return problem->y;
}

static double energy(void *self, const double *x)
{
    bbob *problem = self;
    double excess = bbob_excess(problem->function, problem->integers ? in_box(problem, x) : x);
    if (problem->relative_noise > 0)
        excess *= exp(problem->relative_noise * clm_normal(problem->rng));
    if (problem->noise > 0)
        excess += problem->noise * clm_normal(problem->rng);
    return problem->minimum + excess;
}

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t i = 0; i < dimension(self); i++)
        x[i] = is_integer(self, i) ? floor((((bbob *)self)->highest + 1) * clm_uniform(rng))
                                   : BBOB_HALF_WIDTH * (2 * clm_uniform(rng) - 1);
}

static void fill_bounds(void *self, double *lower, double *upper)
{
    for (size_t i = 0; i < dimension(self); i++) {
        lower[i] = is_integer(self, i) ? 0 : -BBOB_HALF_WIDTH;
        upper[i] = is_integer(self, i) ? ((bbob *)self)->highest : BBOB_HALF_WIDTH;
    }
}

static const void *extension(void *self, const char *name)
{
    static const clm_bounds bounds = {fill_bounds};
    static const clm_integers integers = {is_integer};
    (void)self;
    if (strcmp(name, CLM_EXT_INTEGERS) == 0)
        return &integers;
    return strcmp(name, CLM_EXT_BOUNDS) == 0 ? &bounds : NULL;
}

CLM_PLUGIN(.name = "bbob", .description = "The 24 BBOB functions, with no gradient",
           .options = options, .create = create, .destroy = destroy, .dimension = dimension,
           .energy = energy, .initial = initial, .extension = extension);
