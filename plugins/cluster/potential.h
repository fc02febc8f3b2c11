/* What a cluster's atoms feel, and the plain definition of their energy. Every potential is
 *
 *     E = sum over pairs of phi(r)  +  sum over atoms of F(sum over the others of density(r))
 *
 * with functions that depend on the kinds of the atoms. The moves know no more of it than this. */
#pragma once

#include "pair.h"
#include "roster.h"
#include "spline.h"

typedef enum family {
    FAMILY_PAIRS,       /* phi = energy law(r / length), and no density */
    FAMILY_GUPTA,       /* phi = energy e^(-p (r / length - 1)), density likewise with q */
    FAMILY_SUTTON_CHEN, /* phi = energy (length / r)^p, density likewise with q */
    FAMILY_TABLES       /* the functions are splines, and end at a cut-off */
} family;

typedef struct pair_parameters {
    double length, energy, p;
    double density, q;
} pair_parameters;

typedef struct potential {
    family family;
    pair_law law;
    pair_parameters pairs[MAX_KINDS][MAX_KINDS];
    double embedding[MAX_KINDS]; /* F = -this sqrt(density), unless it is a table */

    /* Of tables. All splines over r have one grid. */
    double cutoff;
    spline r_phi[MAX_KINDS][MAX_KINDS];   /* r times phi */
    spline density[MAX_KINDS][MAX_KINDS]; /* at an atom of the first kind, from the second */
    spline embed[MAX_KINDS];
} potential;

/* What an atom of kind b, at distance r, gives to one of kind a. Slopes are derivatives by r. */
typedef struct pair_share {
    double phi, phi_slope;
    double density, density_slope;
} pair_share;

pair_share potential_pair(const potential *p, size_t a, size_t b, double r);

/* F, and its derivative. */
double potential_embed(const potential *p, size_t kind, double density, double *slope);

/* The energy of atoms at x, and its gradient: what the vector kernels must agree with. `pull` is
 * room for a number for each atom. */
double potential_total(const potential *p, size_t atoms, const uint8_t *kind, const double *x,
                       double *g, double *pull);

/* Returns the sum over axes a of k[a] sum (r_a - centroid_a)^2, and adds its gradient to g. */
double plain_confinement(const double k[3], size_t atoms, const double *x, double *g);

/* A bond between two kinds, as it is in a small cluster. */
typedef struct bond_scale {
    double length;
    double energy; /* what it costs to break; 0 if the two do not bind */
} bond_scale;

bond_scale potential_bond(const potential *p, size_t a, size_t b);
