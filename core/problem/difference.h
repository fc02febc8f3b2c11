/* Central differences, for a plugin without a gradient. One call at a time, so that they can pause:
 * call 0 is the point itself, and calls 2j + 1 and 2j + 2 move variable j. */
#pragma once

#include "problem/batch.h"

static inline uint64_t difference_calls(size_t dimension) { return 2 * (uint64_t)dimension + 1; }

/* Turns the point x into the one of that call, which is inside the bounds. */
void difference_move(const problem *p, const double *scale, uint64_t call, double *x);

/* Makes the next call for a point of the batch. x holds that point, before and after. */
void difference_call(const problem *p, const double *scale, void *self, batch *b, size_t point,
                     double *x);
