/* Central differences, for a plugin without a gradient. One call at a time, so that they can pause:
 * call 0 is the point itself, and calls 2j + 1 and 2j + 2 move real variable j. */
#pragma once

#include "base/clock.h"
#include "problem/batch.h"

static inline uint64_t difference_calls(size_t reals) { return 2 * (uint64_t)reals + 1; }

/* For a variable with that scale and value, when no better step is known. */
double difference_usual_step(double scale, double at);

/* The two other values of variable j: one on each side, or both on the side that has room. */
void difference_stencil(const problem *p, size_t j, double at, double wanted, double values[2]);

/* Before the first call for a point: fills in its steps from the scales, where it has none. */
void difference_plan(const double *scale, batch *b, size_t point);

/* Turns x, a point of the batch, into the one of that call, which is inside the bounds. */
void difference_move(const problem *p, const batch *b, size_t point, uint64_t call, double *x);

/* Enters the energy that the next call for a point of the batch has given. */
void difference_enter(const problem *p, batch *b, size_t point, double energy);

/* Makes that call, and enters it unless it was spoilt. x holds the point, before and after. */
void difference_call(const problem *p, void *self, batch *b, size_t point, double *x,
                     const halt *when);
