/* What a local minimization is given, and how it ends. */
#pragma once

#include "local/level.h"

#include <stdint.h>

/* A descent of an easier energy ends when steps promise less than this share of it. */
#define EASIER_TOLERANCE 1e-4

typedef struct descent_job {
    const double *x;         /* finite, and inside the bounds */
    const double *smoothing; /* parameters of an easier energy to descend first, or NULL */
    double step;             /* the longest first step, as a length of shape.h */
    double gamma;            /* a descent_end's, from a similar place; or 0 */
    /* Gives up once the energy still to be gained looks smaller than `haste` times the height above
     * `bar`. A haste of 0 never gives up. */
    double bar, haste;
    /* If not 0, it ends, as one that gave up, once steps promise less than this share of the
     * energy. It then never leaves single precision. */
    double rough;
    bool exact;   /* no single precision, for a point that is nearly a minimum already */
    bool careful; /* begins with a sweep, for a point far from the prior's scale */
} descent_job;

typedef enum descent_outcome {
    DESCENT_CONVERGED, /* to full precision, and tested at its own scale */
    DESCENT_UNTESTED,  /* it would take calls to tell: see descent_examine */
    DESCENT_GAVE_UP,   /* above the bar, or out of steps */
    DESCENT_INVALID,   /* the start has no finite energy or gradient */
    DESCENT_RUNAWAY    /* the energy falls without end */
} descent_outcome;

typedef struct descent_end {
    descent_outcome outcome;
    double energy;   /* infinite if invalid */
    double accuracy; /* how far above the minimum a converged energy may be */
    double gamma;    /* the inverse curvature there, in scales of the prior; or 0 */
    ground ground;   /* of a converged one */
    bool fell;       /* it ends clearly lower than it began */
    uint64_t steps;
    /* Of the constraints, if there are any, until the lane starts again. */
    const double *values, *multipliers;
} descent_end;
