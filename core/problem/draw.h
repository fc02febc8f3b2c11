/* Drawing from a prior, and bringing the draw inside the bounds. */
#pragma once

#include "problem/problem.h"

/* One draw from the prior for that member of an ensemble, moved inside the bounds. False if the
 * prior gave an entry that is not finite. */
bool problem_draw(const problem *p, size_t worker, rng *stream, size_t member, double *x);
