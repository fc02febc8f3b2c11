#include "search/strategy.h"

#include <math.h>

/* A fresh descent's first step, in scales of each variable. */
static const double FIRST_STEP = 0.2;

/* A hurried descent gives up when a step gains less than this share of its height above the bar. */
static const double HASTE = 0.02;
/* One descent in so many is a thousand times more patient. */
enum { PATIENT_ONE_IN = 8 };
/* While the search is not gaining, one in so many may finish if it would enter the table. */
enum { TABLE_ONE_IN = 4 };

const char *strategy_name(strategy_id id)
{
    static const char *const names[] = {"survey", "multistart", "clm", "hopping"};
    return names[id];
}

rng draw_start(const context *c, uint64_t round, size_t member)
{
    const world *w = c->world;
    rng stream = rng_stream(w->settings->seed, RNG_START, round * MAX_MEMBERS + member);
    shape_draw(&w->shape, w->problem, c->worker, &stream, member, c->x);
    return stream;
}

double *smoothing_room(store *s, const world *w)
{
    const clm_smoothing *smoothing = w->problem->smoothing;
    if (!smoothing || w->settings->without & WITHOUT_SMOOTHING)
        return NULL;
    return store_scratch(s, smoothing->parameters, sizeof(double));
}

descent_job fresh_job(const context *c, rng *stream, double *smoothing)
{
    if (smoothing) {
        rng_handle lent = rng_lend(stream);
        c->world->problem->smoothing->draw(context_self(c), &lent.face, smoothing);
    }
    return (descent_job){.x = c->x,
                         .smoothing = smoothing,
                         .step = FIRST_STEP * sqrt((double)c->world->shape.free_count)};
}

void hurry(const context *c, rng *stream, double bar, descent_job *job)
{
    const world *w = c->world;
    const bool gaining = w->nfev < w->nfev_at_gain + w->nfev_at_gain / 2;
    if (!gaining && rng_below(stream, TABLE_ONE_IN) == 0)
        bar = fmax(bar, minima_threshold(&w->minima));
    if (isfinite(bar)) {
        job->bar = bar;
        job->haste = rng_below(stream, PATIENT_ONE_IN) == 0 ? HASTE / 1000 : HASTE;
    }
}

bool take_descent(context *c, descent *d, size_t lane, uint64_t lineage, descent_end *end)
{
    if (!descent_take(d, lane, end, c->x))
        return false;
    c->found->counts.descents++;
    c->found->counts.runaways += end->outcome == DESCENT_RUNAWAY;
    const clm_identity *identity = c->world->problem->identity;
    if (end->outcome != DESCENT_INVALID && identity && identity->valid &&
        !identity->valid(context_self(c), c->x))
        *end = (descent_end){.outcome = DESCENT_INVALID, .energy = INFINITY, .steps = end->steps};
    if (end->outcome == DESCENT_CONVERGED &&
        end->energy - 2 * end->accuracy <= minima_threshold(&c->world->minima))
        minima_add(&c->found->minima, c->worker, (level){end->energy, end->accuracy}, c->x, c->id,
                   lineage);
    return true;
}

landmark lowest_known(const context *c)
{
    landmark lowest = {.level = {INFINITY, 0}};
    const minima *tables[] = {&c->world->minima, &c->found->minima};
    for (size_t i = 0; i < 2; i++)
        if (tables[i]->count > 0 && minima_level(tables[i], 0).energy < lowest.level.energy)
            lowest = (landmark){minima_level(tables[i], 0), minima_at(tables[i], 0).x,
                                tables[i]->lowest.recent[0]};
    return lowest;
}
