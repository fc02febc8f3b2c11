/* Finishes the best point, if it is lower than every minimum and nobody else is descending from it:
 * a given start, a point of a ring, or the end of a descent that gave up. */
#include "strategy/strategy.h"

static const double SHARE = 0.01;
/* A best point is left to whoever found it until the run is this much older. */
static const double STALE = 1.25;
/* In points, for an estimate of the cost. */
static const double USUAL_DESCENT = 50;

typedef struct polish {
    descent *descent;
    uint64_t done_for; /* the nfev_at_gain of the last point that was taken on */
} polish;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)team;
    polish *p = store_scratch(s, 1, sizeof *p);
    if (!p)
        return NULL;
    p->descent = descent_create(s, w->problem, &w->shape, members, false);
    KEEP_WORDS(s, p, done_for);
    return p;
}

static batch *current(void *self) { return descent_batch(((polish *)self)->descent); }

/* What an earlier release called a minimum may be none. */
static bool has_work(const polish *p, const world *w)
{
    const bool settled = w->best_is_lowest && w->nfev_at_gain > w->nfev_before;
    return isfinite(w->best->energy) && !settled && p->done_for != w->nfev_at_gain;
}

static void step(void *self, context *c)
{
    polish *p = self;
    const world *w = c->world;
    descent_end end;
    descent_step(p->descent, NULL);
    take_descent(c, p->descent, 0, NO_LINEAGE, &end);
    if (!descent_idle(p->descent, 0) || !has_work(p, w))
        return;
    p->done_for = w->nfev_at_gain;
    descent_job job = fresh_job(c, NULL, NULL);
    job.x = w->best->x;
    job.careful = astray(w);
    descent_start(p->descent, 0, &job);
}

static need needs(const void *self, const world *w)
{
    const polish *p = self;
    if (!descent_idle(p->descent, 0))
        return (need){.share = INFINITY, .before_end = true};
    const bool now = !follows_paper(w->settings) && !w->problem->moves &&
                     (double)w->nfev > STALE * (double)w->nfev_at_gain;
    return has_work(p, w) ? (need){now ? SHARE : 0, USUAL_DESCENT, true} : (need){0};
}

static bool serves(const settings *s, const problem *p)
{
    (void)p;
    return s->phases[s->phase_count - 1].polish;
}

const strategy polish_strategy = {.name = "survey",
                                  .serves = serves,
                                  .needs = needs,
                                  .members = 1,
                                  .create = create,
                                  .batch = current,
                                  .step = step};
