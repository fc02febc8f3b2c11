/* Minimization along one variable, from energies alone and with no idea of its scale.
 *
 * On each side it looks for the distance at which the energy first changes by more than rounding,
 * by bisection of the logarithm, and moves wherever the energy falls. It ends between two rises
 * that are just resolved. That proves a minimum along the variable, and measures its width.
 *
 *     axis_begin();  while (axis_next()) axis_tell(the energy at `trial`);  axis_result();
 */
#pragma once

#include "local/level.h"

#include <float.h>
#include <stddef.h>
#include <stdint.h>

/* A width is the distance over which the energy rises by this many of its grains. */
#define GRAINS_IN_WIDTH 32

/* The least change of an energy that is surely no rounding. */
static inline double grain_of(double energy, double noise)
{
    return 8 * DBL_EPSILON * fabs(energy) + noise;
}

typedef struct axis_side {
    double flat;       /* up to this distance the energy is unchanged */
    double high, rise; /* the least distance known to be higher, or infinity; and by how much */
    double power;      /* of the distance in the rise; 0 if unknown */
} axis_side;

typedef struct axis {
    double lower, upper;
    double guess; /* at the scale: the true one may be 20 decades and more from it */
    double noise;
    double at, energy; /* the lowest point so far */
    double trial;

    axis_side side[2]; /* below and above */
    double stride;     /* the last move, or the first step */
    double growth;
    uint64_t way; /* the side of the last move */
    uint64_t samples, moved;
    double most_rise; /* since it last moved */
    uint64_t whole;   /* 1 if the variable is an integer */
} axis;

/* Its first six members are the caller's to set. */
void axis_begin(axis *a, double first_step);

/* Sets `trial`, which is inside the bounds. False if there is no more to try. */
bool axis_next(axis *a);
void axis_tell(axis *a, double energy);

typedef struct axis_end {
    ground ground;
    double width;      /* on flat ground: as far as it was seen to be flat */
    double compliance; /* the inverse curvature; 0 if there is none to speak of */
    bool runaway;
} axis_end;

axis_end axis_result(const axis *a);
