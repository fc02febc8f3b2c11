/* A gradient against finite differences, with no step size to choose.
 *
 * No one step suits a steep energy, a noisy one and one with fine ripples. So differences are taken
 * on a ladder of steps, and count against the gradient only where three steps in a row agree with
 * each other far better than with it, and no others bear it out. */
#pragma once

#include <stddef.h>

/* A point, and what is claimed there. */
typedef struct slope_site {
    double (*energy)(void *context, const double *x);
    void *context;
    const double *point, *g;
    double *x; /* a copy of the point, which is moved and put back */
    const double *lower, *upper;
    const double *direction; /* about as long as each variable's scale; 0 where it is fixed */
    double noise;            /* the least rounding error of an energy here */
} slope_site;

typedef enum slope_verdict { SLOPE_UNCLEAR, SLOPE_AGREES, SLOPE_DIFFERS } slope_verdict;

typedef struct slope {
    slope_verdict verdict;
    double claimed, measured;
} slope;

/* Compares the slopes along the direction, moving only `count` variables from `first`. */
slope slope_compare(const slope_site *site, size_t first, size_t count);

/* How far apart the two are, from 0 to 2, or 0 unless they differ. */
double slope_discrepancy(slope s);
