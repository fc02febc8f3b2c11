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

/* Searches for the best ways to put the cluster's atoms on the atoms and sites of the surface, and
 * writes them to `points`. Returns how many: none if there are too few places. */
size_t workshop_arrange(workshop *w, clm_rng *rng, const lattice_goal *goal, double *points);
