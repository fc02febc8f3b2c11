/* Atoms, and the empty sites on them: the places where one more atom would touch three.
 * Lengths are in bonds. Nothing here knows any lattice; sites come from the atoms at hand. */
#pragma once

#include "arena.h"
#include "scans.h"

/* Closer than this, two atoms are neighbours: halfway to the diagonal of a square. */
static const float BOND_REACH = 1.2F;
/* No site lies closer than this to an atom. Relaxing can open a gap that is a little too tight. */
static const float CLEARANCE = 0.85F;
/* An atom with this many neighbours has no room for another. */
enum { ENCLOSED = 12 };

typedef struct surface {
    const scans *scans;
    size_t atom_room, site_room;
    cloud atoms, sites;
    size_t fixed;    /* the first atoms, which no move takes away */
    bonds *bonds;    /* of each atom */
    float *votes;    /* of each site: how many triangles led to it */
    float *appeal;   /* of each site, for growth.c */
    uint32_t *found; /* the result of the last search for atoms or sites */
} surface;

void surface_init(surface *s, arena *memory, const scans *scans, size_t atom_room,
                  size_t site_room);

/* These list in `found` what lies within `reach`, and return how many. */
static inline size_t atoms_near(surface *s, vec3 place, float reach)
{
    return s->scans->near(&s->atoms, place, reach, s->found);
}

static inline size_t sites_near(surface *s, vec3 place, float reach)
{
    return s->scans->near(&s->sites, place, reach, s->found);
}

/* Whether steps shorter than `reach` lead from every atom to a fixed one, or to every other if none
 * is fixed. It shuffles the atoms. */
bool surface_connected(surface *s, float reach);

/* Finds the bonds of the atoms from `first` on. */
void surface_bond(surface *s, size_t first);

/* Finds all bonds and all sites. */
void surface_survey(surface *s);

/* Adds the sites that an atom, new since the survey, has made. */
void surface_extend(surface *s, size_t atom);

/* Adds a site, unless it is one already or an atom is in the way. */
void surface_propose(surface *s, vec3 place);

/* The last site takes its number. */
void surface_drop_site(surface *s, size_t site);
