/* Fresh starts: L-BFGS from draws of the prior.
 *
 * As `method = multistart` it is the paper's comparison: round r has the starts of the same round
 * of `method = clm`, and each is minimized to the end on the true energy. Within `auto` a start may
 * use the plugin's easier energy, and gives up when it will not beat the best.
 */
#include "strategy/strategy.h"

#include <math.h>
#include <string.h>

/* Not all the way, since a symmetric energy has no slope there. */
static const double TOWARDS_MIDDLE = 0.9;
static const double PROMISE_WITHOUT_GRADIENT = 0.6;

typedef struct multistart {
    descent *descent;
    size_t members, lanes, team, dimension;
    double *smoothing;
    uint64_t started;
    uint64_t *start_in; /* of each lane */
    double *ends;       /* of each member: its last minimum */
    uint64_t *has_end;
} multistart;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    multistart *m = store_scratch(s, 1, sizeof *m);
    if (!m)
        return NULL;
    const bool alone = w->settings->method == METHOD_MULTISTART;
    m->members = members;
    m->team = team;
    m->dimension = w->problem->dimension;
    m->lanes = descent_lanes(m->dimension, members);
    m->descent = descent_create(s, w->problem, &w->shape, m->lanes, allow_coarse(w));
    m->smoothing = alone ? NULL : smoothing_room(s, w);
    KEEP_WORDS(s, m, started);
    m->start_in = store_words(s, "start_in", members);
    m->ends = store_reals(s, "ends", members * m->dimension);
    m->has_end = store_words(s, "has_end", members);
    return m;
}

static batch *current(void *self) { return descent_batch(((multistart *)self)->descent); }

/* Without a gradient the first descent of all looks at the whole prior, from near its middle. */
static void open_from_middle(const context *c, descent_job *job)
{
    const world *w = c->world;
    const problem *p = w->problem;
    if (!secant_serves(p) || w->settings->method != METHOD_AUTO || p->start || w->shape.starts)
        return;
    for (size_t j = 0; j < p->dimension; j++)
        c->x[j] += TOWARDS_MIDDLE * (w->shape.mean[j] - c->x[j]);
    job->step = sqrt((double)p->dimension);
}

static void refill(multistart *m, const context *c, size_t lane)
{
    const settings *s = c->world->settings;
    const uint64_t round = round_of_team(c->world, m->team, m->started / m->members);
    if (s->method == METHOD_MULTISTART && past_last_round(c->world, round))
        return;
    rng stream = draw_start(c, round, m->started % m->members);
    descent_job job = fresh_job(c, &stream, m->smoothing);
    if (round == 0 && m->started == 0)
        open_from_middle(c, &job);
    if (s->method != METHOD_MULTISTART && !c->world->one_level)
        hurry(c, &stream, lowest_known(c).level.energy, &job);
    descent_start(m->descent, lane, &job);
    m->start_in[lane] = m->started++;
}

static void step(void *self, context *c)
{
    multistart *m = self;
    descent_step(m->descent, c->threads);
    for (size_t lane = 0, open = open_lanes(c, m->lanes); lane < open; lane++) {
        const uint64_t start = m->start_in[lane];
        descent_end end;
        if (take_descent(c, m->descent, lane, new_lineage(c->id, m->team, start), &end)) {
            memcpy(m->ends + start % m->members * m->dimension, c->x, m->dimension * sizeof *c->x);
            m->has_end[start % m->members] = 1;
        }
        if (descent_idle(m->descent, lane))
            refill(m, c, lane);
    }
}

static size_t ensemble(void *self, double *points)
{
    const multistart *m = self;
    size_t count = 0;
    for (size_t member = 0; member < m->members; member++)
        if (m->has_end[member])
            memcpy(points + count++ * m->dimension, m->ends + member * m->dimension,
                   m->dimension * sizeof *points);
    /* Before any has ended, the points on their way. */
    const bool none = count == 0;
    for (; none && count < m->started && count < m->lanes; count++)
        descent_point(m->descent, count, points + count * m->dimension);
    return count;
}

static double promise(const void *self, const world *w)
{
    (void)self;
    return secant_serves(w->problem) ? PROMISE_WITHOUT_GRADIENT : 1;
}

static bool serves(const settings *s, const problem *p)
{
    (void)p;
    return method_has(s, METHOD_MULTISTART, WITHOUT_MULTISTART);
}

const strategy multistart_strategy = {.name = "multistart",
                                      .serves = serves,
                                      .promise = promise,
                                      .least_share = 0.1,
                                      .usual_share = 0.3,
                                      .fresh_starts = true,
                                      .descends = true,
                                      .members = CLM_LANES,
                                      .create = create,
                                      .batch = current,
                                      .step = step,
                                      .ensemble = ensemble};
