#include "check/trial.h"

#include "problem/constraints.h"

#include <string.h>

size_t trial_size(const checker *c, hook which)
{
    switch (which) {
    case HOOK_LANES:
        return (c->n + 1) * CLM_LANES;
    case HOOK_IMPROVE:
        return PROPOSALS * c->n + 1;
    case HOOK_SMOOTHING_DRAW:
        return c->problem->smoothing->parameters;
    case HOOK_CONSTRAINTS:
        return c->problem->constraint_count + 1;
    case HOOK_JACOBIAN:
        return c->problem->constraint_count * (c->n + 1) + 1;
    default:
        return c->n + 1;
    }
}

/* Returns the hook's own result, or 0 if it has none. */
static double call(const checker *c, size_t worker, const trial *t, double *array)
{
    const problem *p = c->problem;
    void *self = p->instances[0][worker];
    rng stream = checker_stream(c, t->stream);
    rng_handle handle = rng_lend(&stream);
    clm_rng *random = &handle.face;
    switch (t->which) {
    case HOOK_ENERGY:
        return p->plugin->energy(self, t->x);
    case HOOK_GRADIENT:
        return p->plugin->gradient(self, t->x, array);
    case HOOK_SMOOTHING_GRADIENT:
        return p->smoothing->gradient(self, t->other, t->x, array);
    case HOOK_IMPROVE:
        return (double)p->moves->improve(self, random, t->x, PROPOSALS, array);
    case HOOK_BEGIN:
        return p->moves->begin(self, random, memcpy(array, t->x, c->n * sizeof *array)) != 0;
    case HOOK_SAME:
        return p->identity->same(self, t->x, t->other) != 0;
    case HOOK_VALID:
        return p->identity->valid(self, t->x) != 0;
    case HOOK_CONSTRAINTS:
        constraints_call(p, self, t->x, array, NULL);
        return 0;
    case HOOK_JACOBIAN:
        constraints_call(p, self, t->x, array, array + p->constraint_count);
        return 0;
    case HOOK_KICK:
        p->moves->kick(self, random, memcpy(array, t->x, c->n * sizeof *array));
        return 0;
    case HOOK_LANES:
        p->lanes[0]->evaluate(self, &(clm_block){t->x, array + c->n * CLM_LANES, array, t->other,
                                                 (1U << CLM_LANES) - 1, t->coarse});
        return 0;
    case HOOK_SMOOTHING_DRAW:
        p->smoothing->draw(self, random, array);
        return 0;
    case HOOK_PRIOR_DRAW:
        p->prior->hooks->draw(p->prior->instances[worker], random, c->n, array);
        return 0;
    default:
        p->plugin->initial(self, random, array);
        return 0;
    }
}

void trial_run(const checker *c, size_t worker, const trial *t, double *result)
{
    const size_t size = trial_size(c, t->which);
    memset(result, 0, size * sizeof *result);
    watch_enter(t->which);
    const double returned = call(c, worker, t, result);
    watch_leave();
    /* The room that `improve` does not use may be its scratch space. */
    for (size_t i = 0; t->which == HOOK_IMPROVE && i < size; i++)
        result[i] = (double)i < returned * (double)c->n ? result[i] : 0;
    if (t->which != HOOK_LANES && t->which != HOOK_SMOOTHING_DRAW)
        result[size - 1] = returned;
}
