/* Evaluating the residuals extension. Where a point is evaluated, its Jacobian J and residuals r
 * are reduced to the factor of [J r], as in fold.h. That is all that a descent needs, so nothing
 * that is stored or sent grows with the number of residuals. */
#pragma once

#include "base/clock.h"
#include "base/error.h"
#include "base/pool.h"
#include "problem/packet.h"

/* A coarse point has only so many residuals. */
#define SAMPLE_ROWS 4096

static inline bool residuals_have(const problem *p, uint32_t flags)
{
    return (p->residuals->flags & flags) == flags;
}

/* Whether coarse points save much. */
bool residuals_can_sample(const problem *p);

/* Sets the problem's `residuals`, `residual_count` and `parameters`, if the plugin has any. A
 * problem with integers does not use them. */
bool residuals_find(problem *p, const char *plugin, pool *memory, error *err);

/* Whether they shape the search. Under constraints they only serve local/sqp.h and the errors. */
static inline bool residuals_guide(const problem *p)
{
    return p->residuals && !p->constraint_count;
}

/* Lets the first `points` of a batch ask for residuals. Such a point also gets the values and the
 * Jacobian of the constraints. With exact derivatives it gets the gradient too; without, it must
 * ask for a fine factor, and give the steps. */
void residuals_extend(batch *b, store *s, size_t points);

/* What one worker needs; NULL if there are no residuals. */
double *residuals_room(store *s, const problem *p);

/* All that such a slot takes, if its energy is finite. */
uint64_t residuals_calls(const problem *p, const slot *s);

/* Makes the packet's calls. x holds the point, before and after. Differences are too large to keep,
 * so no pause comes between them. If a budget or a stop does, they begin again on a resume. */
void residuals_evaluate(const problem *p, void *self, const packet *job, double *x, double *room,
                        const halt *when);
