/* The approximate point symmetries of a cluster's core, found from the atoms at hand. Completing
 * their orbits follows Oakley, Johnston and Wales, Phys. Chem. Chem. Phys. 15, 3965 (2013). */
#pragma once

#include "surface.h"

#include <clm/plugin.h>

/* A rotation or reflection about a centre: it takes the axes `from` to the axes `to`. */
typedef struct symmetry {
    vec3 centre, from[3], to[3];
} symmetry;

static inline vec3 symmetry_image(const symmetry *s, vec3 point)
{
    const vec3 offset = minus(point, s->centre);
    vec3 image = s->centre;
    for (size_t axis = 0; axis < 3; axis++)
        image = plus(image, times(dot(offset, s->from[axis]), s->to[axis]));
    return image;
}

/* Draws a symmetry of the atoms near `centre`. False if it finds none. */
bool symmetry_draw(surface *s, vec3 centre, clm_rng *rng, symmetry *drawn);
