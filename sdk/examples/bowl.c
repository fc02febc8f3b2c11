/* The smallest plugin: four hooks and no state. SPDX-License-Identifier: MIT
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags clm-plugin) bowl.c -o bowl.so
 *     clmhost --plugin bowl.so
 */
#include <clm/plugin.h>

static size_t dimension(void *self) { return 1; }

static double energy(void *self, const double *x) { return (x[0] - 3) * (x[0] - 3); }

/* Fills g and returns the energy too: most problems get both from one pass. */
static double gradient(void *self, const double *x, double *g)
{
    g[0] = 2 * (x[0] - 3);
    return energy(self, x);
}

/* clm_uniform is on (0, 1); clm_normal is standard normal. */
static void initial(void *self, clm_rng *rng, double *x) { x[0] = 5 * clm_normal(rng); }

CLM_PLUGIN(.name = "bowl", .dimension = dimension, .energy = energy, .gradient = gradient,
           .initial = initial);
