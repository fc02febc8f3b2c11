/* A global search along one variable: parabolas through each dip that may be the lowest, and
 * otherwise the gap where a lower point could most easily hide. That is Brent-STEP (Baudis and
 * Posik, 2015), after Swarzberg, Seront and Bersini (1994).
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct sample {
    double at, rise;
} sample;

typedef struct profile {
    sample *samples; /* in order; their rises count from any one level */
    uint64_t *count;
    size_t room;
    double low, high; /* the range to search */
    bool whole;       /* only whole numbers will do */
} profile;

/* Enters a rise, or replaces that of the same place. One that is not finite counts as a high one.
 */
void profile_enter(profile p, double at, double rise);

/* Where to look next, or NaN if nowhere. `luck` is a random number from 0 to 1, and a gain below
 * `grain` is none. */
double profile_next(profile p, double luck, double grain);

sample profile_lowest(profile p);
void profile_shift(profile p, double by);
