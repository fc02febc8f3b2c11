/* The default rule knows no target. It weighs the evidence that the best minimum is the lowest, and
 * failing that, ends a long search that has brought no gain. Efforts are mostly in points, so that
 * a plugin without a gradient gets as thorough a search. */
#include "search/stop.h"

#include "search/totals.h"

#include <float.h>
#include <math.h>

/* If every start ends at one energy, this many settle it. */
static const double STARTS_ON_ONE_MINIMUM = 64;

/* A minimum that many fresh starts reach has a wide basin, and a deeper one is seldom much
 * narrower. It takes so many hits, and more as they get rare: their number times their rate. */
static const double LEAST_HITS = 8, HITS_TIMES_RATE = 3;
/* While calls are few, more evidence is cheap. So it also takes this many calls, with more for each
 * variable, and more again for each other minimum, which hints at a rugged energy. */
static const double CHEAP_CALLS = 2000, CHEAP_CALLS_PER_VARIABLE = 600, CHEAP_VARIABLES = 8;
static const double CHEAP_CALLS_PER_LEVEL = 200, CHEAP_LEVELS = 10, RUGGED_VARIABLES = 3;
/* With more variables those calls buy too few descents, so it also takes the starts that
 * settle one minimum, and these for each other. */
static const double STARTS_PER_LEVEL = 40;
/* From this rate of hits on, that rule is within reach. */
static const double HIGH_RATE = 0.2;

/* Otherwise this many starts of any strategy must have reached the best, in a search of at least so
 * many points and so many for each variable: a wide basin is confirmed long before a narrow one has
 * had its chance. A line or a plane is covered sooner. */
static const double CONFIRMATIONS = 40, LEAST_POINTS = 20000, LEAST_POINTS_PER_VARIABLE = 300;
static const double POINTS_ON_LINE = 1500, POINTS_ON_PLANE = 10000;

/* The search without gain: so many points, and so many for each variable... */
static const double FRUITLESS_POINTS = 200000, FRUITLESS_POINTS_PER_VARIABLE = 2000;
/* ...and this multiple of what it took to make the last gain. */
static const double FRUITLESS_MULTIPLE = 2;
/* A plugin's own moves need far fewer points. They also confirm a lesser minimum so readily that
 * confirmations prove little. So they get this search without gain instead. */
static const double GUIDED_POINTS_PER_VARIABLE = 500, MOST_GUIDED_POINTS = 150000;
/* The same for a noisy energy, whose gains must stand out from their errors. */
static const double NOISY_CALLS = 2000, NOISY_CALLS_PER_VARIABLE = 2000;
/* Without a gradient most strategies take none, so a point is worth few calls. */
static const double CALLS_PER_DIFFERENCED_VARIABLE = 0.25;
/* However it gains, a run ends after this many such searches. */
static const double MOST_SEARCHES = 50;
/* With no limit on calls or time, a run that finds no finite energy in so many points fails. */
static const double HOPELESS_POINTS = 100000;

/* Differences of residuals tell far more than those of an energy, so fewer points are needed. */
static const double CALLS_PER_FITTED_POINT = 3;

/* So does one with constraints, after so many descents, unless integers hold those back. */
static const double INFEASIBLE_DESCENTS = 500;
/* With integers, a run that has asked for this many known points in a row has nothing left to try,
 * whatever its limits. */
enum { KNOWN_POINTS = 50000 };

/* A fall that leads to no sure minimum is a gain if it is this share of the energy, or of all that
 * has been gained since the first descents. Along a kink, smaller ones never cease. */
static const double CREEP = 1e-3;

static bool best_is_sure(const world *w)
{
    return w->best_is_lowest && w->lowest_is_sure && !on_plateau(w);
}

static double hits_rate(const search *r)
{
    const double starts = (double)(totals_of(r).starts - r->progress.starts_at_lesson);
    return (double)r->minima.lowest.fresh / fmax(starts, 1);
}

bool stop_wants_starts(const search *r)
{
    return !on_plateau(&r->world) && (r->world.one_level || r->minima.lowest.fresh > 2) &&
           hits_rate(r) >= HIGH_RATE;
}

static bool starts_agree(const search *r, double patience)
{
    const world *w = &r->world;
    const double found = (double)r->minima.lowest.current, hits = (double)r->minima.lowest.fresh;
    const double starts = (double)(totals_of(r).starts - r->progress.starts_at_lesson);
    if (w->one_level && found >= patience * STARTS_ON_ONE_MINIMUM && found >= 0.5 * starts)
        return true;
    const double n = (double)w->shape.free_count;
    const double others = fmin((double)minima_levels(&r->minima) - 1, CHEAP_LEVELS);
    if (n > CHEAP_VARIABLES &&
        starts < patience * (STARTS_ON_ONE_MINIMUM + STARTS_PER_LEVEL * others))
        return false;
    const double cheap = CHEAP_CALLS + CHEAP_CALLS_PER_VARIABLE * fmin(n, CHEAP_VARIABLES) +
                         CHEAP_CALLS_PER_LEVEL * fmin(n, RUGGED_VARIABLES) * others;
    return !r->main->strategy->leads && hits >= patience * LEAST_HITS &&
           hits * hits_rate(r) >= patience * HITS_TIMES_RATE && w->nfev >= 2 * w->nfev_at_gain &&
           (double)(w->nfev - r->progress.nfev_at_lesson) >= patience * cheap;
}

/* How many calls get a search as far as one with a gradient would. */
static double calls_worth_a_point(const search *r)
{
    const problem *p = r->world.problem;
    const double calls = secant_serves(p)
                             ? 1 + CALLS_PER_DIFFERENCED_VARIABLE * (double)p->dimension
                             : (double)evaluator_calls_per_point(r->evaluator);
    return fmin(calls, residuals_guide(p) ? CALLS_PER_FITTED_POINT : INFINITY);
}

double stop_effort(const world *w)
{
    const clm_walk *walk = w->problem->walk;
    return walk && walk->effort > 0 ? walk->effort : 1;
}

static bool evidence_suffices(const search *r, double patience)
{
    const world *w = &r->world;
    if (w->settings->method == METHOD_CLM && !r->progress.round_ended)
        return false;
    const bool sure = best_is_sure(w), guided = r->main->strategy->leads;
    if (sure && starts_agree(r, patience))
        return true;

    const double calls = calls_worth_a_point(r);
    const double points = (double)w->nfev / calls, at_gain = (double)w->nfev_at_gain / calls;
    const double n = (double)w->shape.free_count;
    const double least = LEAST_POINTS + LEAST_POINTS_PER_VARIABLE * n;
    const double cover = !sure || n > 2 ? least : n == 1 ? POINTS_ON_LINE : POINTS_ON_PLANE;
    if (!guided && w->best_is_lowest &&
        (double)r->minima.lowest.current >= patience * CONFIRMATIONS &&
        points >= patience * cover && points >= 2 * at_gain)
        return true;

    /* Where descents cannot finish, a gradient by differences is not worth its calls. */
    const double fruitless = FRUITLESS_POINTS + FRUITLESS_POINTS_PER_VARIABLE * n;
    const double effort =
        patience * (guided ? stop_effort(w) * clamp(GUIDED_POINTS_PER_VARIABLE * n, LEAST_POINTS,
                                                    MOST_GUIDED_POINTS)
                    : sure ? fruitless
                           : fmax(fruitless / calls, least));
    return points - at_gain >= fmax(effort, patience * FRUITLESS_MULTIPLE * at_gain) ||
           points >= MOST_SEARCHES * effort;
}

bool stop_is_near(const search *r)
{
    return isfinite(r->best.energy) &&
           evidence_suffices(r, fmin(r->world.settings->stop.patience, 1));
}

static bool noise_has_won(const search *r)
{
    const world *w = &r->world;
    const double least = NOISY_CALLS + NOISY_CALLS_PER_VARIABLE * (double)w->shape.free_count;
    const double fruitless = (double)(w->nfev - w->nfev_at_gain) / w->settings->stop.patience;
    return has_estimate(w) &&
           fruitless >= fmax(least, FRUITLESS_MULTIPLE * (double)w->nfev_at_gain);
}

static bool default_rule(const search *r)
{
    if (r->world.noisy)
        return noise_has_won(r);
    for (const team *t = r->teams; t < r->teams + r->team_count; t++)
        if (t->strategy->needs && t->strategy->needs(t->self, &r->world).before_end)
            return false;
    return isfinite(r->best.energy) && evidence_suffices(r, r->world.settings->stop.patience);
}

static const double ROUNDING = 64 * DBL_EPSILON;

/* A last digit or two at the minimum that was already the lowest is no gain. */
static bool has_gained(const search *r)
{
    const world *w = &r->world;
    const double fall = r->energy.at_gain - r->best.energy, size = fabs(r->best.energy);
    if (!(fall > NEGLIGIBLE_GAIN * size + w->shape.noise))
        return false;
    if (w->best_is_lowest && w->lowest.ground == GROUND_BOWL)
        return w->records > r->progress.records_at_gain;
    /* A minimum near 0 may be the difference of large terms, and then has their rounding. If a
     * point that is lower by so little is another minimum, it counts once it is a record. */
    const bool rounding =
        w->lowest.ground == GROUND_BOWL && isfinite(w->lowest.level.energy) &&
        w->lowest.level.energy - r->best.energy < ROUNDING * fabs(r->energy.early);
    const bool anew = w->records > r->progress.records_at_gain || !(w->best_is_lowest || rounding);
    return anew && fall > CREEP * fmin(size, r->energy.early - r->best.energy);
}

void stop_note_turn(search *r)
{
    if (has_gained(r)) {
        r->energy.at_gain = r->best.energy;
        r->progress.records_at_gain = r->minima.records;
        r->world.nfev_at_gain = r->world.nfev;
    }
    r->progress.overdue = r->progress.overdue || default_rule(r);
}

static bool rounds_done(const search *r)
{
    const settings *s = r->world.settings;
    /* These two stop at the end of a round, by themselves. */
    if (follows_paper(s))
        return r->progress.out_of_work && totals_of(r).rounds >= s->stop.rounds;
    return totals_of(r).rounds >= s->stop.rounds;
}

run_status stop_rule(const search *r)
{
    const stop_settings *s = &r->world.settings->stop;
    if (r->progress.turns == 0)
        return RUN_GOING;
    if (r->best.energy <= s->target + s->target_tolerance &&
        (!r->world.noisy || has_estimate(&r->world)))
        return RUN_TARGET;
    if (r->progress.runaway && !r->world.noisy)
        return RUN_FAILED;
    if (s->rounds && rounds_done(r))
        return RUN_ROUNDS;
    const bool exhausted = r->world.nfev - r->progress.nfev_at_call >= KNOWN_POINTS;
    if (exhausted || r->world.contradiction)
        return isfinite(r->best.energy) ? RUN_CONVERGED : RUN_FAILED;
    /* A long round of the paper's method may pass through no valid point before its end. */
    const bool first_round = r->world.settings->method == METHOD_CLM && r->progress.rounds == 0;
    if (!isfinite(r->best.energy) && first_round)
        return RUN_GOING;
    if (!isfinite(r->best.energy))
        return !s->max_evaluations && isnan(s->max_seconds) &&
                       ((double)r->progress.points >= HOPELESS_POINTS ||
                        (r->world.problem->constraint_count && !r->world.problem->integer &&
                         (double)totals_of(r).invalid >= s->patience * INFEASIBLE_DESCENTS))
                   ? RUN_FAILED
                   : RUN_GOING;
    if (r->world.shape.free_count == 0 && r->minima.count > 0)
        return RUN_CONVERGED;
    return !stop_has_limit(s) && isnan(s->target) && default_rule(r) ? RUN_CONVERGED : RUN_GOING;
}
