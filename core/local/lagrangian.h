/* Constraints for L-BFGS, where a problem is too large for sqp.h: the augmented Lagrangian of
 * Powell, Hestenes and Rockafellar. A descent of it is followed by new multipliers and another.
 */
#pragma once

#include "local/job.h"
#include "problem/batch.h"
#include "problem/shape.h"

/* Above this, and with a Jacobian, it is quicker than full matrices. */
#define LAGRANGIAN_LEAST_VARIABLES 200

static inline bool lagrangian_serves(const problem *p)
{
    return p->constraint_count > 0 && problem_has_gradient(p) &&
           p->dimension > LAGRANGIAN_LEAST_VARIABLES;
}

typedef struct lagrangian lagrangian;

/* NULL if out of memory. */
lagrangian *lagrangian_create(store *s, const problem *p, const shape *sh, size_t lanes);

void lagrangian_start(lagrangian *a, size_t lane);

/* For the first point of each of a lane's descents, which is the point of that number in the batch:
 * sets the multipliers and weights. False if the lane is done, and `end` then says how. */
bool lagrangian_review(lagrangian *a, size_t lane, const batch *b, descent_end *end);

/* Turns that point's energy and gradient into those of the augmented Lagrangian. */
void lagrangian_augment(const lagrangian *a, size_t lane, batch *b);

/* Sets the end's `values` and `multipliers`. */
void lagrangian_show(const lagrangian *a, size_t lane, descent_end *end);
