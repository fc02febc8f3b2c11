/* Whether L-BFGS has truly reached a minimum, judged from its own pairs, with no further call.
 *
 * Where the energy is a bowl with the Hessian H, a step s changes the gradient by y = H s, and by
 * Cauchy and Schwarz H_jj >= y_j^2 / <s, y>. So moving variable j alone can gain no more than
 * g_j^2 <s, y> / (2 y_j^2). No scale of the prior enters that bound. A variable that the descent
 * has all but ignored has a tiny y_j, and fails. So does one that had no need to move; a
 * probe, one short step in every variable, tells the two apart.
 */
#pragma once

#include "local/descent_kernel.h"

#include <stdbool.h>

typedef struct stop_site {
    const descent_block *block;
    size_t lane;
    double energy, gamma;
    double tolerance; /* the share of the energy that does not matter, or 0 */
} stop_site;

/* If true, fills the lane of `widths` roughly as axis.h would, and gives the grain of the energy.
 */
bool stationary(const stop_site *at, double *widths, double *grain);

/* Makes the lane's trial point a probe. False if there is no length to go by. */
bool stationary_probe(const stop_site *at);
