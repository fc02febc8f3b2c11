/* For a problem whose points someone else evaluates, many at a time: all the calls that can be made
 * now are handed over together. They are the very calls that the plugin would get one by one. */
#pragma once

#include "problem/evaluator.h"
#include "problem/recipient.h"

typedef struct handover handover;

/* NULL if the problem has no recipient, or if out of memory. */
handover *handover_create(store *s, const problem *p, const evaluator *e, size_t most_points);

/* One consignment from the batches, which may need more. If the allowance does not reach, the
 * earliest points get it. */
void handover_evaluate(handover *h, batch *const *batches, size_t count, uint64_t allowance);
