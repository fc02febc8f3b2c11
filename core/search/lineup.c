#include "search/lineup.h"

#include "search/roster.h"
#include "search/stop.h"
#include "search/totals.h"

#include <math.h>

/* The width grows by one for so many calls, until it fills 32 workers. From there it grows far more
 * slowly: a hard problem needs many steps in a row, and a wide search has few. A plugin that
 * asks for a longer search has longer walks, and slows it further. */
static const double FIRST_WIDTH = 2, FULL_WIDTH = 34;
static const double CALLS_PER_EARLY_WIDTH = 220, CALLS_PER_LATE_WIDTH = 3000;

/* A turn is this share of the run so far, which bounds what is spent after a target is hit. Where
 * the number of teams is fixed, each gets half of it; and the paper's rings, which have nothing to
 * tell each other, twice. */
static const double TURN_SHARE = 1.0 / 32;
/* It has at least so many points, and a depth within these. The deepest makes the threads' meetings
 * negligible. */
static const double LEAST_POINTS = 64, LEAST_DEPTH = 4, MOST_DEPTH = 1024;
/* The same points, where each call counts. */
static const double LEAST_DIFFERENCED_POINTS = 10;
/* A budget is small up to so many calls for each variable. This share of it is kept for the finish,
 * up to so many iterations. */
static const double SMALL_BUDGET = 200, FINISH_SHARE = 0.3, FINISH_ITERATIONS = 12;
/* Enough to solve an easy problem, and a trifle in a hard one. */
static const double OPENING_DESCENTS = 8, OPENING_POINTS = 4000;
/* Without a gradient it opens with one descent. */
static const double OPENING_CALLS_PER_VARIABLE = 600;

bool lineup_is_early(const search *r) { return (double)totals_of(r).descents <= OPENING_DESCENTS; }

/* `auto` opens with a few plain descents, which settle most problems, unless the plugin has moves
 * or residuals, or the user has sized the search. */
static bool opening(const search *r)
{
    const settings *s = r->world.settings;
    const problem *p = r->world.problem;
    if (s->method != METHOD_AUTO || !r->starter || sized_by_user(s) || p->moves || p->lanes[0] ||
        residuals_guide(p))
        return false;
    const double descents = (double)totals_of(r).descents, calls = (double)r->world.nfev;
    if (secant_serves(p))
        return descents == 0 && calls < OPENING_CALLS_PER_VARIABLE * (double)p->dimension;
    return descents < OPENING_DESCENTS && (double)r->progress.points < OPENING_POINTS;
}

/* Where descents are long, many at once would only put off the end of the first. */
static double width_now(const search *r)
{
    const double calls = (double)r->world.nfev, descents = (double)totals_of(r).descents;
    const double early = fmin(calls / CALLS_PER_EARLY_WIDTH, FIRST_WIDTH + descents);
    return fmax(fmin(early, FULL_WIDTH),
                calls / (CALLS_PER_LATE_WIDTH * fmax(stop_effort(&r->world), 1)));
}

/* A small budget without a gradient keeps its last calls for finishing the best point. */
static double calls_before_finish(const search *r)
{
    const world *w = &r->world;
    const double budget = (double)w->settings->stop.max_evaluations;
    const double n = (double)w->shape.free_count;
    if (budget == 0 || budget > SMALL_BUDGET * n || !secant_serves(w->problem) ||
        !widens(w->settings))
        return INFINITY;
    return budget - fmin(FINISH_SHARE * budget, FINISH_ITERATIONS * (n + 3)) -
           (double)totals_nfev(r);
}

static double turn_calls(const search *r)
{
    const world *w = &r->world;
    const bool rings = w->settings->method == METHOD_CLM && w->teams > 1;
    const double share = widens(w->settings) ? 1 : (double)w->teams * (rings ? 2 : 0.5);
    const double calls =
        fmax(share * TURN_SHARE * (double)w->nfev,
             (secant_serves(w->problem) ? LEAST_DIFFERENCED_POINTS : LEAST_POINTS) *
                 (double)(secant_serves(w->problem) ? 2 * w->problem->dimension + 1
                                                    : evaluator_calls_per_point(r->evaluator)));
    const double left = calls_before_finish(r);
    return left > 0 ? fmin(calls, left) : calls / 4;
}

static uint64_t depth_for(double calls, double width)
{
    return (uint64_t)clamp(ceil(calls / width), LEAST_DEPTH, MOST_DEPTH);
}

/* Those within their share, or all that stand between the run and its end. True if there are any.
 * An aide may be one call wide, so only one that holds the run up may keep others waiting. */
static bool call_aides(search *r, bool ending, uint64_t depth)
{
    bool any = false;
    for (team *t = r->teams; t < r->teams + r->team_count; t++) {
        const need n = t->strategy->needs ? t->strategy->needs(t->self, &r->world) : (need){0};
        if (ending ? !n.before_end
                   : !((double)t->calls + n.expected < n.share * (double)r->world.nfev))
            continue;
        const double calls = turn_calls(r) * (ending ? 0.5 : n.share);
        const uint64_t own = n.before_end && isfinite(calls) ? depth_for(calls, t->width) : 0;
        team_begin_turn(t, own > depth ? own : depth, r->best.energy);
        any = true;
    }
    return any;
}

/* By the descent that it is in, or else by one of its own. False if it is finished. */
static bool finish_best(search *r)
{
    team *leader = r->progress.leader ? &r->teams[r->progress.leader - 1] : NULL;
    team *t = leader && leader->strategy->descends ? leader : r->first_of[STRATEGY_polish];
    if (!t || (t->strategy->needs && !t->strategy->needs(t->self, &r->world).before_end))
        return false;
    team_begin_turn(t, (uint64_t)(2 * LEAST_DEPTH), r->best.energy);
    return true;
}

/* A strategy's first team plays most, so that its long efforts get finished. */
static team *free_team(search *r, strategy_id id)
{
    team *t = r->first_of[id];
    double room = 0;
    for (; t && t->turn.length > 0; t = t->next)
        room += t->strategy->solitary ? (double)t->strategy->room(t->self) : 0;
    const bool alone = r->world.settings->method != METHOD_AUTO;
    return room > r->world.width && !(alone && t) ? NULL : t ? t : roster_grow(r, id);
}

/* Marks the teams that are to play, and returns their width. */
static double pick_teams(search *r, double calls)
{
    const world *w = &r->world;
    const bool any_strategy = w->settings->method == METHOD_AUTO;
    const bool wants_starts =
        any_strategy && r->starter && !w->problem->moves && stop_wants_starts(r);
    draft_order order = shares_plan(&r->shares, r->first_of, w, calls);
    double width = 0;
    for (size_t picked = 0;
         picked < (secant_serves(w->problem) && widens(w->settings) ? 1 : w->teams) ||
         width < w->width;) {
        const bool extra = wants_starts && picked % 2 == 1 && order.due[r->starter->id] > -INFINITY;
        const strategy_id id = extra ? r->starter->id : shares_next(&order);
        /* Width is not worth a strategy's share many times over. */
        if (id == STRATEGY_COUNT || (picked > 0 && !extra && order.due[id] < -calls))
            break;
        team *t = free_team(r, id);
        if (!t) {
            order.due[id] = -INFINITY;
            continue;
        }
        t->turn.length = 1;
        t->turn.shared = !extra;
        order.due[id] -= extra ? 0 : calls * t->width / fmax(w->width, (double)w->teams * t->width);
        width += t->width;
        picked++;
    }
    return width;
}

static void average(search *r)
{
    world *w = &r->world;
    const double calls = (double)w->nfev;
    w->width = widens(w->settings) ? fmin(calls / CALLS_PER_EARLY_WIDTH, FULL_WIDTH) : 0;
    const double depth = fmax(TURN_SHARE * calls / r->averager->width, 1);
    team_begin_turn(r->averager, (uint64_t)depth, r->best.energy);
}

void lineup_choose(search *r)
{
    world *w = &r->world;
    const double calls = turn_calls(r);
    if (r->progress.turns == 0) {
        team_begin_turn(r->first_of[STRATEGY_survey], (uint64_t)MOST_DEPTH, r->best.energy);
        if (r->first_of[STRATEGY_scout])
            team_begin_turn(r->first_of[STRATEGY_scout], (uint64_t)MOST_DEPTH, r->best.energy);
        return;
    }
    if (w->noisy) {
        average(r);
        return;
    }
    if (calls_before_finish(r) <= 0 && finish_best(r))
        return;
    if (stop_is_near(r) && call_aides(r, true, 0))
        return;
    if (opening(r)) {
        const uint64_t depth = depth_for(calls / 2, r->starter->width);
        team_begin_turn(r->starter, depth, r->best.energy);
        if (astray(w))
            call_aides(r, false, depth);
        return;
    }
    w->width = widens(w->settings) ? width_now(r) : 0;
    const uint64_t depth = depth_for(calls, pick_teams(r, calls));
    for (team *t = r->teams; t < r->teams + r->team_count; t++)
        if (t->turn.length > 0) {
            t->turn.length = depth;
            t->best.energy = r->best.energy;
        }
    call_aides(r, false, depth);
}
