/* The random draws of the moves. */
#pragma once

#include "cloud.h"

#include <clm/plugin.h>

static inline bool happens(clm_rng *rng, double chance) { return clm_uniform(rng) < chance; }

/* One of 0 .. count - 1. */
static inline size_t below(clm_rng *rng, size_t count)
{
    return (size_t)((clm_bits(rng) >> 32) * count >> 32);
}

static inline double between(clm_rng *rng, double low, double high)
{
    return low + (high - low) * clm_uniform(rng);
}

static inline double log_between(clm_rng *rng, double low, double high)
{
    return low * pow(high / low, clm_uniform(rng));
}

static inline vec3 direction(clm_rng *rng)
{
    const double z = between(rng, -1, 1), radius = sqrt(1 - z * z);
    const double angle = between(rng, 0, 2 * M_PI);
    return (vec3){(float)(radius * cos(angle)), (float)(radius * sin(angle)), (float)z};
}

/* A point up to `reach` away. */
static inline vec3 beside(clm_rng *rng, vec3 point, double reach)
{
    const float distance = (float)between(rng, 0, reach);
    return plus(point, times(distance, direction(rng)));
}
