/* An energy, how well it is known, and what kind of place has it. */
#pragma once

#include <math.h>
#include <stdbool.h>

/* Energies that differ by less than this share are one, however well each is known. */
#define LEVEL_SHARE 1e-12

typedef struct level {
    double energy;
    double accuracy; /* how far above its minimum the energy may be */
} level;

/* Whether two converged energies cannot be told apart. */
static inline bool same_level(level a, level b)
{
    return fabs(a.energy - b.energy) <= a.accuracy + b.accuracy;
}

/* The ground on which a descent has come to rest, from the surest to the least sure. */
typedef enum ground {
    GROUND_BOWL, /* every variable curves upwards, or presses on a bound */
    GROUND_KINK, /* a corner, a step or a wall, along which there may still be a way down */
    GROUND_FLAT, /* some variable has no effect, as on a plateau */
    GROUND_POLE  /* the energy falls without end towards it, as 1/x does */
} ground;
