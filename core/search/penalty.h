/* How strategies that know no constraints see them: as a rise of the energy, in proportion to each
 * violation. Whatever they find is finished by a descent that does know them, and no such energy is
 * ever reported.
 *
 * A constraint's weight grows while points that violate it look better than every feasible one, and
 * otherwise sinks back.
 */
#pragma once

#include "strategy/strategy.h"

/* Raises the energies of an evaluated batch. Raises each constraint's `pressure` to the factor by
 * which its weight has proved too low. */
void penalty_apply(const world *w, batch *b, double *pressure);

/* Between turns: takes a team's pressures into the weights, and sets them to 0. */
void penalty_heed(world *w, double *pressure);
void penalty_relax(world *w);
