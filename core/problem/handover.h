/* For a problem whose points someone else evaluates, many at a time: all the calls that can be made
 * now are handed over together. They are the very calls that the plugin would get one by one. */
#pragma once

#include "problem/evaluator.h"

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

typedef struct handover handover;

/* NULL if the problem has no recipient, or if out of memory. */
handover *handover_create(store *s, const problem *p, const evaluator *e, size_t most_points);

/* One consignment from the batches, which may need more. If the allowance does not reach, the
 * earliest points get it. */
void handover_evaluate(handover *h, batch *const *batches, size_t count, uint64_t allowance);
