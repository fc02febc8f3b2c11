/* The default rule knows no target. It ends a run when the best minimum has been
 * confirmed often enough, or when a long search has brought no gain; "long" grows with the
 * dimension and with the time that the last gain took. Efforts are in points, so that a plugin
 * without a gradient gets as thorough a search. */
#include "search/stop.h"

#include "search/totals.h"

#include <math.h>

/* If every start ends at one energy, this many settle it. */
static const double STARTS_ON_ONE_MINIMUM = 64;
/* Otherwise this many must have reached the best, in a search of at least so many points and so
 * many for each variable: a wide basin is confirmed long before a narrow one has had its chance. */
static const double CONFIRMATIONS = 40, LEAST_POINTS = 20000, LEAST_POINTS_PER_VARIABLE = 300;
/* The search without gain: so many points, and so many for each variable... */
static const double FRUITLESS_POINTS = 200000, FRUITLESS_POINTS_PER_VARIABLE = 2000;
/* ...and this multiple of what it took to make the last gain. */
static const double FRUITLESS_MULTIPLE = 2;
/* A plugin's own moves need far fewer points. They also confirm a lesser minimum so readily that
 * confirmations prove little. So they get this search without gain instead. */
static const double GUIDED_POINTS_PER_VARIABLE = 500, MOST_GUIDED_POINTS = 150000;
/* However it gains, a run ends after this many such searches. */
static const double MOST_SEARCHES = 50;
/* With no limit on calls or time, a run that finds no finite energy in so many points fails. */
static const double HOPELESS_POINTS = 100000;

static bool default_rule(const search *r)
{
    const world *w = &r->world;
    const double patience = w->settings->stop.patience;
    const double points = (double)r->progress.points;
    const double at_gain = points * (double)w->nfev_at_gain / (double)w->nfev;
    const double found = (double)r->minima.lowest.count;
    if (w->settings->method == METHOD_CLM && !r->progress.round_ended)
        return false;

    if (minima_one_level(&r->minima) && found >= patience * STARTS_ON_ONE_MINIMUM &&
        found >= 0.5 * (double)totals_of(r).starts)
        return true;
    const double variables = (double)w->shape.free_count;
    const double least = LEAST_POINTS + LEAST_POINTS_PER_VARIABLE * variables;
    const bool guided = r->teams[1].strategy == &hopping_plugin_moves_strategy;
    if (!guided && found >= patience * CONFIRMATIONS && points >= patience * least &&
        points >= 2 * at_gain)
        return true;
    const double effort =
        patience *
        (guided ? clamp(GUIDED_POINTS_PER_VARIABLE * variables, LEAST_POINTS, MOST_GUIDED_POINTS)
                : FRUITLESS_POINTS + FRUITLESS_POINTS_PER_VARIABLE * variables);
    return points - at_gain >= fmax(effort, patience * FRUITLESS_MULTIPLE * at_gain) ||
           points >= MOST_SEARCHES * effort;
}

static bool rounds_done(const search *r)
{
    const settings *s = r->world.settings;
    /* These two stop at the end of a round, by themselves. */
    if (s->method == METHOD_CLM || s->method == METHOD_MULTISTART)
        return r->progress.out_of_work && totals_of(r).rounds >= s->stop.rounds;
    return totals_of(r).rounds >= s->stop.rounds;
}

run_status stop_rule(const search *r)
{
    const stop_settings *s = &r->world.settings->stop;
    const bool bounded = s->rounds || s->max_evaluations || !isnan(s->max_seconds);
    if (r->progress.turns == 0)
        return RUN_GOING;
    if (r->best.energy <= s->target + s->target_tolerance)
        return RUN_TARGET;
    if (r->progress.runaway)
        return RUN_FAILED;
    if (s->rounds && rounds_done(r))
        return RUN_ROUNDS;
    /* A long round of the paper's method may pass through no valid point before its end. */
    const bool first_round = r->world.settings->method == METHOD_CLM && r->progress.rounds == 0;
    if (!isfinite(r->best.energy) && first_round)
        return RUN_GOING;
    if (!isfinite(r->best.energy))
        return !s->max_evaluations && isnan(s->max_seconds) &&
                       (double)r->progress.points >= HOPELESS_POINTS
                   ? RUN_FAILED
                   : RUN_GOING;
    if (r->world.shape.free_count == 0 && r->minima.count > 0)
        return RUN_CONVERGED;
    return !bounded && isnan(s->target) && default_rule(r) ? RUN_CONVERGED : RUN_GOING;
}
