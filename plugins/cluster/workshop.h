/* The working memory of the moves, and the steps that they share. Nothing in it lasts from one move
 * to the next. */
#pragma once

#include "lattice.h"
#include "surface.h"

typedef struct workshop {
    size_t atoms;
    double spacing; /* the potential's bond length */
    double unit;    /* the length, in the problem's units, of a bond on the surface */
    surface surface;
    lattice lattice;
} workshop;

void workshop_init(workshop *w, arena *memory, const potential *pair, size_t atoms, clm_cpu cpu);

/* Centres x on the surface, in units of its own mean bond. A long range of attraction or a
 * confinement makes that shorter than the potential's. */
void workshop_load(workshop *w, const double *x);

/* Searches for the best ways to put the cluster's atoms on the atoms and sites of the surface.
 * Returns how many it has: none if there are too few places. */
size_t workshop_search(workshop *w, clm_rng *rng, const lattice_goal *goal);

/* Writes one of them as a point, or fails and leaves x alone. The best has rank 0. */
bool workshop_write(const workshop *w, size_t rank, double *x);
