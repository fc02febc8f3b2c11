/* The region that the linear constraints and the bounds leave, by a linear program. */
#pragma once

#include "problem/problem.h"

/* Constraint i has the value offsets[i] + matrix[i * dimension + j] x[j], summed over j. The
 * entries of nonlinear constraints are not read. */
typedef struct linear_rows {
    const double *matrix, *offsets;
} linear_rows;

typedef enum polytope_verdict {
    POLYTOPE_POINT,  /* x has been moved into it */
    POLYTOPE_EMPTY,  /* even with the problem's tolerance */
    POLYTOPE_UNKNOWN /* rounding leaves it open, or the model is not finite */
} polytope_verdict;

/* x is inside the bounds, and changes only for POLYTOPE_POINT: to the point of the region that is
 * nearest by the sum of |change| / scale. A variable whose scale is 0 stays. Integers count as
 * real.
 *
 * `conflict` has an entry for each constraint. For POLYTOPE_EMPTY it marks a set of them that no
 * point inside the bounds satisfies. That set is a vertex of the dual program, so it is small.
 *
 * GLPK takes memory of its own, so this is for set-up and other rare occasions. */
polytope_verdict polytope_examine(const problem *p, linear_rows model, const double *scale,
                                  double *x, bool *conflict);
