/* Sutton and Chen's potential, Phil. Mag. Lett. 61, 139 (1990), with no cut-off:
 *
 *     E = sum over pairs of epsilon (a/r)^n
 *       - sum over atoms of c epsilon sqrt(sum over the others of (a/r)^m)
 */
#pragma once

#include "potential.h"

#include <clm/plugin.h>

/* For elements, in eV and angstroms. Both are false if they have refused the options. */
bool sutton_chen_define(const clm_setup *setup, const roster *r, potential *p);

/* With epsilon = a = 1, and the option `exponents`. */
bool sutton_chen_reduced(const clm_setup *setup, const roster *r, potential *p);
