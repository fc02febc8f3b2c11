/* The yardsticks of the cluster kernels: plain scalar loops that visit each pair once, and compute
 * no function twice. Each returns the energy, and fills g. */
#pragma once

#include "assembly.h"
#include "material.h"

/* Of up to 1,000 atoms. */
double scalar_cluster(const material *m, const double *x, double *g);

/* Of molecules with up to 4 sites. It gives the forces on the sites, and stops short of torques. */
double scalar_molecules(const assembly *a, const double *x, double *g);
