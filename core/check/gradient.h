/* Checks a gradient entry by entry, or in groups of entries where that would take too long. */
#pragma once

#include "check/checker.h"

bool check_gradient(checker *c, error *finding);

/* The same for the smoothed energy with these parameters, or for the true one with NULL. */
bool check_slopes(checker *c, const double *smoothing, error *finding);
