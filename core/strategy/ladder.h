/* The landscape along one variable, on one side of a minimum, decade by decade.
 *
 * Close to a minimum the energy rises as a power of the distance. A rung at which it departs from
 * the power so far shows a feature of that size: a ripple, a rim, another well. */
#pragma once

#include <stdbool.h>

/* Plain data, so a checkpoint can hold it. */
typedef struct ladder {
    double room, guess, grain;
    double distance; /* of the rung to be evaluated */
    double rungs, flat_rungs;

    double below, rise, power; /* of the last rung, and since the one before; 0 until known */
    double first, last;        /* the distances of departures; 0 while there is none */
    double first_rise;         /* at the rung below the first */
} ladder;

/* For a minimum with that width and grain, as in local/axis.h, at `at`, in a variable whose scale
 * is guessed. False if there is no room for a rung. */
bool ladder_begin(ladder *l, double at, double width, double grain, double guess, double room);

/* Takes the rise at `distance`, and moves on. False if that was the last rung. */
bool ladder_climb(ladder *l, double rise);

/* Whether the energy never changed. */
bool ladder_flat(const ladder *l);
