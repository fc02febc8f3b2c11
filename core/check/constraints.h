/* The checks of the constraints extension. */
#pragma once

#include "check/checker.h"

/* From now on the problem's energy and gradient hooks are called as a search calls them: after the
 * constraints, and not at all where those bar it. For one problem in a process. */
void check_guard_energy(problem *p);

/* The hooks fill their arrays, stay inside them, repeat themselves and agree with each other. */
bool check_constraint_values(checker *c, error *finding);

bool check_jacobian(checker *c, error *finding);
bool check_linearity(checker *c, error *finding);
