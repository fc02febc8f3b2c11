/* Checkpoints of format 1, as release 0.1.0 wrote them. */
#pragma once

#include "run/checkpoint.h"
#include "search/search.h"

/* Hands all that a user can see of the saved run to `heir`, which is from inherit_begin. */
bool checkpoint_v1_convert(const checkpoint *c, const settings *s, const problem *p, search *heir,
                           error *err);
