/* Hands the routines of @NAME@.f90 to clmhost. Only its last lines may need a change. */
#include <clm/plugin.h>

#include <stdlib.h>

double model_gradient(const double *x, double *g);
void model_initial(double *x);
size_t model_variables(void);

/* Each thread's `self` is room for a gradient that nobody has asked for. */
static void *create(const clm_setup *setup)
{
    void *room = calloc(model_variables(), sizeof(double));
    return room ? room : setup->fail(setup, NULL, "out of memory");
}

static size_t dimension(void *self) { return model_variables(); }

static double energy(void *self, const double *x) { return model_gradient(x, self); }

static double gradient(void *self, const double *x, double *g) { return model_gradient(x, g); }

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t i = 0; i < model_variables(); i++)
        x[i] = clm_uniform(rng);
    model_initial(x);
}

/* If the Fortran code writes to global variables, add `.flags = CLM_SERIAL`, for one thread.
 * If it has no derivatives, take `.gradient = gradient` out. */
CLM_PLUGIN(.name = "@NAME@", .create = create, .destroy = free, .dimension = dimension,
           .energy = energy, .gradient = gradient, .initial = initial);
