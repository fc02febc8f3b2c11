/* Measures the time of a call. */
#pragma once

#include "check/checker.h"

/* Says what a call of each hook takes. */
bool check_cost(checker *c, error *finding);
