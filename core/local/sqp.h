/* Local minimization under constraints: sequential quadratic programming, with Powell's damped BFGS
 * and his merit function (1978), and a second-order correction of a step that fails.
 *
 * Each constraint's weight comes from its multiplier, so its units do not matter. A start need not
 * be feasible. Where the energy may not be called, steps only seek the constraints. Without a
 * Jacobian it takes forward differences, and central ones after a failure.
 *
 * It ends as DESCENT_CONVERGED only at a feasible point, and as DESCENT_INVALID if it finds none.
 */
#pragma once

#include "local/minimizer.h"

/* Its matrices are dense, and a step takes up to n^3 operations. */
#define SQP_MOST_VARIABLES 2000
#define SQP_MOST_ENTRIES 2e7

extern const minimizer sqp_minimizer;
