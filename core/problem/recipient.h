/* Someone who evaluates all points in the plugin's stead. */
#pragma once

#include <stddef.h>

/* Points, one after another, and room for their results. */
typedef struct consignment {
    size_t count;
    const double *x;
    double *energies;
    double *gradients; /* NULL if none are wanted */
    /* Of the constraints, as in a batch; NULL if none are wanted. Where a guarded constraint is
     * violated, the energy and the gradient are not read. */
    double *values, *jacobians;
} consignment;

/* Stands in for the plugin's `energy` and `gradient`. Its problem has one worker and no extension
 * that evaluates. */
typedef struct recipient {
    /* Returns how many of the first points it has evaluated; the others stay wanted. It may look at
     * the search, and save it, as between two advances. */
    size_t (*evaluate)(void *self, const consignment *points);
    void *self;
} recipient;
