/* A cluster of identical atoms under a pair potential: the hooks that cluster plugins share.
 * A point is x1, y1, z1, x2, ... */
#pragma once

#include "kernels.h"
#include "potential.h"
#include "workshop.h"

#include <clm/plugin.h>

/* One energy takes a tenth of a second at this size, and a search is out of reach. */
#define MAX_ATOMS 10000

/* The rows of the options table that cluster_create reads. */
#define ATOMS_OPTION                                                                               \
    {                                                                                              \
        "atoms", CLM_INTEGER, "38", 2, MAX_ATOMS, "The number of atoms", NULL                      \
    }
#define CONFINE_OPTION                                                                             \
    {                                                                                              \
        "confine", CLM_REAL, "0", 0, 1e6, "Adds this times the sum of |r - centroid|^2", NULL      \
    }

/* The fields of CLM_PLUGIN that are the same for every potential. */
#define CLUSTER_HOOKS                                                                              \
    .dimension = cluster_dimension, .energy = cluster_energy, .gradient = cluster_gradient,        \
    .initial = cluster_initial, .destroy = cluster_destroy, .extension = cluster_extension

typedef struct cluster {
    potential potential;
    size_t atoms;
    double confine;

    pair_kernel *exact, *coarse;
    confine_kernel *add_confinement;
    /* A block of our own, for single points and for lanes that overflow a float. */
    double *block_x, *block_gradient;
    double *point; /* for the XYZ reader */
    void *coarse_scratch;
    workshop workshop;
    arena memory;
} cluster;

void *cluster_create(const clm_setup *setup, potential pair);
void cluster_destroy(void *self);
size_t cluster_dimension(void *self);
void cluster_initial(void *self, clm_rng *rng, double *x);
const void *cluster_extension(void *self, const char *name);

/* These run the exact lanes kernel, and so agree with it to the last bit. */
double cluster_energy(void *self, const double *x);
double cluster_gradient(void *self, const double *x, double *g);
