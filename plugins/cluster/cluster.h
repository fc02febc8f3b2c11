/* A cluster of atoms: the hooks that ljcluster.so, morse.so and metal.so share. A point is x1, y1,
 * z1, x2, ... of the atoms that move. */
#pragma once

#include "energy.h"
#include "lineup.h"
#include "ordering.h"
#include "xyz_read.h"

#define CONFINE_OPTION                                                                             \
    {                                                                                              \
        "confine", CLM_REAL, "0", 0, 1e6, "Adds this times the sum of |r - centroid|^2", NULL      \
    }

/* The fields of CLM_PLUGIN that are the same for every potential. */
#define CLUSTER_HOOKS                                                                              \
    .dimension = cluster_dimension, .energy = cluster_energy, .gradient = cluster_gradient,        \
    .initial = cluster_initial, .destroy = cluster_destroy, .extension = cluster_extension

typedef struct cluster {
    const material *material;
    size_t atoms; /* that move */
    double confine;
    clm_walk walk;

    energy energy;
    workshop workshop;
    ordering *ordering; /* NULL if the moving atoms are all alike */
    double *point, *signatures;
    xyz_frame frame;
    arena memory;
} cluster;

/* Fills in the roster and the potential from a plugin's options. False if it has refused them. */
typedef bool material_maker(const clm_setup *setup, arena *memory, material *m);

/* Also reads the option `confine`. */
void *cluster_create(const clm_setup *setup, material_maker *define);
void cluster_destroy(void *self);
size_t cluster_dimension(void *self);
void cluster_initial(void *self, clm_rng *rng, double *x);
double cluster_energy(void *self, const double *x);
double cluster_gradient(void *self, const double *x, double *g);
const void *cluster_extension(void *self, const char *name);
