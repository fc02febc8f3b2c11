/* Local minimization from energies alone, in few calls: BFGS with a full matrix, on differences.
 *
 * A fresh start first looks at the energy from afar, with central differences so wide that ripples
 * cancel. From then on an iteration costs n forward differences and a search along a line. Where
 * those fail, as on a kink, a staircase or rounding noise, the differences turn central and widen.
 *
 * It never ends as DESCENT_CONVERGED: that takes a test.
 */
#pragma once

#include "local/minimizer.h"

/* Beyond this its matrices take too much memory. */
#define SECANT_MOST_VARIABLES 64

/* Whether descents take their differences themselves, one call to a point. */
static inline bool secant_serves(const problem *p)
{
    return !problem_has_gradient(p) &&
           (p->dimension <= SECANT_MOST_VARIABLES || p->constraint_count > 0);
}

extern const minimizer secant_minimizer;
