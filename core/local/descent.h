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
 * Without a gradient, secant.h takes the place of L-BFGS where the ground is smooth. With
 * constraints, sqp.h does everywhere, or lagrangian.h in a large problem; both test their own ends.
 *
 *     descent_start() idle lanes;  evaluate descent_batch();  descent_step();  descent_take();  ...
 */
#pragma once

#include "base/crew.h"
#include "local/job.h"
#include "problem/batch.h"
#include "problem/shape.h"

typedef struct descent descent;

/* With `coarse`, descends in single precision where the plugin can, and finishes in double. NULL if
 * out of memory. */
descent *descent_create(store *s, const problem *p, const shape *sh, size_t lanes, bool coarse);

/* How many lanes to give that many points: one each, unless that would take much memory. */
size_t descent_lanes(size_t dimension, size_t points);

/* The most points in its batch. */
size_t descent_room(const problem *p, size_t lanes);

/* Set its variant only while every lane is idle. */
batch *descent_batch(descent *d);

bool descent_idle(const descent *d, size_t index);
bool descent_busy(const descent *d, size_t index);
void descent_start(descent *d, size_t index, const descent_job *given);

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
