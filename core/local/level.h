/* An energy, and how well it is known. */
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct level {
    double energy;
    double accuracy; /* as in descent_end */
} level;

/* Whether two converged energies cannot be told apart. */
static inline bool same_level(level a, level b)
{
    return fabs(a.energy - b.energy) <= a.accuracy + b.accuracy;
}
