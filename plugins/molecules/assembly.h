/* A set of rigid molecules, and the plain definition of their energy. The first instance makes it,
 * and the others share it.
 *
 * A point holds x, y and z of every molecule's centre, and then a quaternion for each molecule that
 * has more than one site. Only its direction counts. */
#pragma once

#include "roster.h"
#include "species.h"

#define MAX_MOLECULES 500

/* In kJ/mol, angstroms and e. */
static const double COULOMB = 1389.354848;
/* Charges nearer than this feel no more. Otherwise a bare charge could fall into another, and a
 * descent from overlapping molecules would never end. No minimum comes near it. */
static const double NEAREST_CHARGES = 0.5;

typedef struct molecule {
    const species *species;
    size_t turn; /* the index of its quaternion in a point, or 0 */
    /* The length that moves give the quaternion, at which turning is about as stiff as shifting. */
    double lever;
} molecule;

typedef struct assembly {
    mixture mixture;
    size_t count, dimension;
    molecule molecules[MAX_MOLECULES];
    roster roster; /* the atoms, molecule by molecule */
    /* Of a well-placed pair, as a mean over the kinds: the distance of the centres, and the energy
     * gained. */
    double spacing, binding;
    double widest_sigma;
    bool collapses; /* charges of two molecules can fall into each other, with no barrier */
} assembly;

/* Needs the mixture, and a count for each of its species. Returns what is wrong, or NULL. */
const char *assembly_make(assembly *a, arena *memory, const double *counts);

/* Where the sites of molecule i are. */
void place_sites(const assembly *a, const double *x, size_t i, vector *places);

/* Of two molecules with their sites at those places. If `forces` is given, the gradient on the
 * first one's sites is added to it. */
double molecule_pair(const assembly *a, const species *one, const vector *at_one,
                     const species *other, const vector *at_other, vector *forces);

/* The energy and its gradient: what the vector kernels must agree with. */
double assembly_energy(const assembly *a, const double *x, double *g);

/* Three numbers for each atom of the roster. */
void place_atoms(const assembly *a, const double *x, double *places);

/* Gives molecule i that rotation, of length 1. */
void set_turn(const assembly *a, size_t i, const double q[4], double *x);
