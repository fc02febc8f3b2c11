/* Pair potentials, and the plain definition of a cluster's energy. */
#pragma once

#include <stddef.h>

typedef enum pair_form {
    PAIR_LENNARD_JONES, /* 4 (r^-12 - r^-6) */
    PAIR_SHIFTED,       /* 4 ((r + mu)^(-2 nu) - (r + mu)^-nu) */
    PAIR_MORSE          /* e^(rho (1 - r)) (e^(rho (1 - r)) - 2) */
} pair_form;

typedef struct potential {
    pair_form form;
    double mu, nu;
    double rho;
} potential;

/* The energy of a pair at the squared distance r2. `slope` gets (dE/dr) / r. */
double pair_energy(const potential *p, double r2, double *slope);

/* The distance at which a pair has its lowest energy, which is -1 in every form. */
double pair_spacing(const potential *p);

/* The sum over pairs, and its gradient: what the vector kernels must agree with. */
double plain_pairs(const potential *p, size_t atoms, const double *x, double *g);

/* Returns the sum over axes a of k[a] sum (r_a - centroid_a)^2, and adds its gradient to g. */
double plain_confinement(const double k[3], size_t atoms, const double *x, double *g);
