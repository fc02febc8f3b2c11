/* Bounded L-BFGS on many points at once, in lockstep across SIMD lanes.
 *
 * Every step costs each busy lane one evaluation: a trial that fails shortens the lane's next step
 * instead of holding up the others. A lane that ends can be refilled at once.
 *
 * L-BFGS takes its lengths from the prior, which may be far off. So a point where it stops is a
 * minimum only if it passes a test at its own scale: that of stationary.h, which is free, or else a
 * sweep of sweep.h. A sweep that finds a way down hands the scales that it has measured to L-BFGS,
 * and the two take turns until neither gains.
 *
 *     descent_start() idle lanes;  evaluate descent_batch();  descent_step();  descent_take();  ...
 */
#pragma once

#include "base/crew.h"
#include "local/level.h"
#include "problem/batch.h"
#include "problem/shape.h"

/* A descent of an easier energy ends when steps promise less than this share of it. */
#define EASIER_TOLERANCE 1e-4

typedef struct descent descent;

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
} descent_end;

/* With `coarse`, descends in single precision where the plugin can, and finishes in double. NULL if
 * out of memory. */
descent *descent_create(store *s, const problem *p, const shape *sh, size_t lanes, bool coarse);

/* How many lanes to give that many points: one each, unless that would take much memory. */
size_t descent_lanes(size_t dimension, size_t points);

/* Set its variant only while every lane is idle. */
batch *descent_batch(descent *d);

bool descent_idle(const descent *d, size_t index);
bool descent_busy(const descent *d, size_t index);
void descent_start(descent *d, size_t index, const descent_job *job);

/* Digests the evaluated batch and asks for the next. Does nothing if no lane is busy. */
void descent_step(descent *d, crew *threads);

/* If the lane has ended: fills `end` and the point x, makes the lane idle, and returns true. */
bool descent_take(descent *d, size_t index, descent_end *end, double *x);

/* Straight after descent_take. Of a converged point: its widths, as in axis.h. */
void descent_widths(const descent *d, size_t index, double *widths);
/* Straight after descent_take. Of an untested point: makes the lane go on, with a sweep. */
void descent_examine(descent *d, size_t index);

/* The energy that a busy lane has reached; infinite until it has one on the true energy. */
double descent_energy(const descent *d, size_t index);
/* Its point. */
void descent_point(const descent *d, size_t index, double *x);
/* Whether it is within `radius` scales of x in every variable. Variable `first` is tried first. */
bool descent_near(const descent *d, size_t index, const double *x, double radius, size_t first);
/* Makes a busy lane give up now. Call it only between a step and the next evaluation. */
void descent_give_up(descent *d, size_t index);
