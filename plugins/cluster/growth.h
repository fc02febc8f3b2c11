/* Grows a cluster atom by atom, each on the site of greatest appeal. A bond counts 1. */
#pragma once

#include "surface.h"
#include "symmetry.h"

/* Two symmetries generate most point groups. */
enum { MAX_SYMMETRIES = 2 };

typedef struct growth {
    vec3 centre;
    float pull; /* the appeal lost for each bond's length from the centre */
    /* Favours sites that repeat a bond of the atoms below, so that any order which the core has is
     * carried outwards. Without it growth packs tetrahedra. */
    bool orderly;
    /* With each atom come its images under these. */
    size_t symmetry_count;
    symmetry symmetries[MAX_SYMMETRIES];
} growth;

/* Adds to the surface's atoms until there are at least `count`, or no site is left. The bonds and
 * sites are then up to date. */
void grow(surface *s, const growth *rule, clm_rng *rng, size_t count);
