/* The second-moment tight-binding potential, with no cut-off:
 *
 *     E = sum over pairs of 2 A e^(-p (r/r0 - 1))
 *       - sum over atoms of sqrt(sum over the others of xi^2 e^(-2 q (r/r0 - 1)))
 */
#pragma once

#include "potential.h"

#include <clm/plugin.h>

/* False if it has refused the options. */
bool gupta_define(const clm_setup *setup, const roster *r, potential *p);
