/* A plugin around a Fortran routine with globals. SPDX-License-Identifier: MIT
 *
 *     cc -O2 -c -fPIC $(pkg-config --cflags clm-plugin) muller.c
 *     gfortran -O2 -shared -fPIC muller_surface.f90 muller.o -o muller.so
 *     clmhost --plugin muller.so
 */
#include <clm/plugin.h>

/* In muller_surface.f90. */
double muller_gradient(const double *x, double *g);

static size_t dimension(void *self) { return 2; }

static double gradient(void *self, const double *x, double *g) { return muller_gradient(x, g); }

static double energy(void *self, const double *x)
{
    double unused[2];
    return muller_gradient(x, unused);
}

static void initial(void *self, clm_rng *rng, double *x)
{
    x[0] = -1.5 + 2.5 * clm_uniform(rng);
    x[1] = -0.5 + 2.5 * clm_uniform(rng);
}

/* Two threads would overwrite each other's globals, so CLM_SERIAL asks for one. Under mpirun each
 * process has its own globals, and the search still runs in parallel. */
CLM_PLUGIN(.name = "muller", .description = "The Muller-Brown surface, from Fortran",
           .dimension = dimension, .energy = energy, .gradient = gradient, .initial = initial,
           .flags = CLM_SERIAL);
