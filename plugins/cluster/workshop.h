/* The working memory of the moves, and the steps that they share. Nothing in it lasts from one move
 * to the next. */
#pragma once

#include "lattice.h"
#include "surface.h"

/* The workshop knows only like spheres. Kinds and orientations are put back by its callers. */
typedef struct workshop_plan {
    size_t atoms, fixed;
    const double *support; /* the places of the fixed atoms */
    double spacing;        /* the length of a usual bond */
    double mismatch;       /* by what share bonds differ from that */
    pair_law law;          /* for the site search */
} workshop_plan;

typedef struct workshop {
    size_t atoms; /* that move */
    const double *support;
    double spacing;
    /* The surface's origin, and the length of a bond on it, in the problem's units. */
    double origin[3], unit, per_unit;
    surface surface;
    lattice lattice;
} workshop;

void workshop_init(workshop *w, arena *memory, const workshop_plan *plan, clm_cpu cpu);

/* From three of the problem's coordinates to a place on the surface, and back. */
static inline vec3 workshop_view(const workshop *w, const double *x)
{
    return (vec3){(float)((x[0] - w->origin[0]) * w->per_unit),
                  (float)((x[1] - w->origin[1]) * w->per_unit),
                  (float)((x[2] - w->origin[2]) * w->per_unit)};
}

static inline void workshop_put(const workshop *w, vec3 place, double *x)
{
    x[0] = w->origin[0] + w->unit * place.x;
    x[1] = w->origin[1] + w->unit * place.y;
    x[2] = w->origin[2] + w->unit * place.z;
}

/* Leaves only the fixed atoms on the surface. */
void workshop_clear(workshop *w);

/* Puts the fixed atoms and x on the surface, about the centroid of x and in that unit. */
void workshop_place(workshop *w, const double *x, double unit);

/* The same, in units of the mean bond of x. A long range of attraction or a confinement makes that
 * shorter than the potential's. */
void workshop_load(workshop *w, const double *x);

/* Searches for the best ways to put the cluster's atoms on the atoms and sites of the surface.
 * Returns how many it has: none if there are too few places. */
size_t workshop_search(workshop *w, clm_rng *rng, const lattice_goal *goal);

/* Writes one of them as a point, or fails and leaves x alone. The best has rank 0. */
bool workshop_write(const workshop *w, size_t rank, double *x);
