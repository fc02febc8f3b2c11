/* Checks the starting points, and chooses the points at which the other checks look. */
#pragma once

#include "check/checker.h"

bool check_starts(checker *c, error *finding);
bool check_energies(checker *c, error *finding);

/* Adds the point downhill. Needs a gradient hook that fills its array. */
void checker_descend(checker *c);
