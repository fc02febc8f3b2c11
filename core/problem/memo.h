/* The points that a problem with integers has evaluated, so that none is paid for twice.
 *
 * It holds no derivatives. So it serves the slots that are `bare`, and any slot if all variables
 * are integers. Its size is bounded, and a full memo forgets old points. What it knows depends only
 * on the order of the steps and of their batches, and is part of a checkpoint.
 *
 * A search that asks only for known points makes no calls, so a limit on calls will not end it.
 */
#pragma once

#include "problem/batch.h"

typedef struct memo memo;

/* NULL if the problem has no integers, or if out of memory. */
memo *memo_create(store *s, const problem *p, size_t most_points);

/* Before a step's batches are evaluated, and again after each pause: rounds their points, serves
 * those that it knows, and holds back those that occur earlier in the step. */
void memo_begin_step(memo *m, batch *const *batches, size_t count);

/* Once they are all finished: serves those that were held back, and learns the new ones. */
void memo_end_step(memo *m, batch *const *batches, size_t count);
