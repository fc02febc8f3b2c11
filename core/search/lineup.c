#include "search/lineup.h"

#include "search/roster.h"
#include "search/stop.h"
#include "search/totals.h"

#include <math.h>

/* The width grows by one for so many calls, until it fills 32 workers. From there it grows far more
 * slowly: a hard problem needs many steps in a row, and a wide search has few. */
static const double FIRST_WIDTH = 2, FULL_WIDTH = 34;
static const double CALLS_PER_EARLY_WIDTH = 220, CALLS_PER_LATE_WIDTH = 3000;

/* A turn is this share of the run so far, which bounds what is spent after a target is hit. Where
 * the number of teams is fixed, each gets half of it; and the paper's rings, which have nothing to
 * tell each other, twice. */
static const double TURN_SHARE = 1.0 / 32;
/* It has at least so many points, and a depth within these. The deepest makes the threads' meetings
 * negligible. */
static const double LEAST_POINTS = 64, LEAST_DEPTH = 4, MOST_DEPTH = 1024;
/* Enough to solve an easy problem, and a trifle in a hard one. */
static const double OPENING_DESCENTS = 8, OPENING_POINTS = 4000;

bool lineup_is_early(const search *r) { return (double)totals_of(r).descents <= OPENING_DESCENTS; }

/* `auto` opens with a few plain descents, which settle most problems, unless the plugin has moves
 * or residuals, or the user has sized the search. */
static bool opening(const search *r)
{
    const settings *s = r->world.settings;
    return s->method == METHOD_AUTO && r->starter && !r->world.problem->moves &&
           !sized_by_user(s) && !r->world.problem->lanes[0] && !r->world.problem->residuals &&
           (double)totals_of(r).descents < OPENING_DESCENTS &&
           (double)r->progress.points < OPENING_POINTS;
}

/* Where descents are long, many at once would only put off the end of the first. */
static double width_now(const search *r)
{
    const double calls = (double)r->world.nfev, descents = (double)totals_of(r).descents;
    const double early = fmin(calls / CALLS_PER_EARLY_WIDTH, FIRST_WIDTH + descents);
    return fmax(fmin(early, FULL_WIDTH), calls / CALLS_PER_LATE_WIDTH);
}

static double turn_calls(const search *r)
{
    const world *w = &r->world;
    const bool rings = w->settings->method == METHOD_CLM && w->teams > 1;
    const double share = widens(w->settings) ? 1 : (double)w->teams * (rings ? 2 : 0.5);
    return fmax(share * TURN_SHARE * (double)w->nfev,
                LEAST_POINTS * (double)evaluator_calls_per_point(r->evaluator));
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

/* A strategy's first team plays most, so that its long efforts get finished. */
static team *free_team(search *r, strategy_id id)
{
    team *t = r->first_of[id];
    while (t && t->turn.length > 0)
        t = t->next;
    return t ? t : roster_grow(r, id);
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
    for (size_t picked = 0; picked < w->teams || width < w->width;) {
        const bool extra = wants_starts && picked % 2 == 1 && order.due[r->starter->id] > -INFINITY;
        const strategy_id id = extra ? r->starter->id : shares_next(&order);
        if (id == STRATEGY_COUNT)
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

void lineup_choose(search *r)
{
    world *w = &r->world;
    const double calls = turn_calls(r);
    if (r->progress.turns == 0) {
        team_begin_turn(r->first_of[STRATEGY_survey], (uint64_t)MOST_DEPTH, r->best.energy);
        return;
    }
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
