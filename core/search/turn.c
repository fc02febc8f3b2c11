#include "search/turn.h"

#include "search/stop.h"
#include "search/totals.h"

#include <math.h>

/* A turn is this share of the run so far, which bounds what is spent after a target is hit; more
 * for the paper's rings, which have nothing to tell each other... */
enum { TURNS_IN_RUN = 64, TURNS_OF_RINGS = 16 };
/* ...within these numbers of steps and points. The longest makes the threads' meetings negligible.
 */
enum { LEAST_STEPS = 4, MOST_POINTS = 8192 };
/* Enough to solve an easy problem, and a trifle in a hard one. */
static const double OPENING_DESCENTS = 8, OPENING_POINTS = 4000;

/* `auto` opens with a few plain descents, which settle most problems, unless the plugin has moves
 * or the user has sized the search for many workers. */
static bool opening(const search *r)
{
    const settings *s = r->world.settings;
    return s->method == METHOD_AUTO && r->starter && !r->world.problem->moves &&
           !sized_by_user(s) && !r->world.problem->lanes[0] &&
           (double)totals_of(r).descents < OPENING_DESCENTS &&
           (double)r->progress.points < OPENING_POINTS;
}

static strategy_id next_player(search *r, size_t place)
{
    if (r->world.settings->method != METHOD_AUTO)
        return r->main->id;
    if (place % 2 == 1 && r->starter && !r->world.problem->moves && stop_wants_starts(r))
        return r->starter->id;
    return shares_pick(&r->shares);
}

void turn_show_minima(search *r)
{
    world *w = &r->world;
    w->lowest = minima_at(&r->minima, 0);
    w->records = r->minima.records;
    w->best_is_lowest = minima_is_lowest(&r->minima, r->best.energy, r->best.x);
    w->lowest_is_sure = minima_sure(&r->minima, 0);
    w->threshold = minima_threshold(&r->minima);
    w->one_level = minima_one_level(&r->minima);
}

static uint64_t turn_length(const search *r)
{
    const bool rings = r->world.settings->method == METHOD_CLM && r->world.teams > 1;
    uint64_t length = r->progress.points / (rings ? TURNS_OF_RINGS : TURNS_IN_RUN);
    length = length < MOST_POINTS ? length : MOST_POINTS;
    return length > LEAST_STEPS * r->main->members ? length : LEAST_STEPS * r->main->members;
}

/* Those within their share, or all that stand between the run and its end. True if there are any.
 */
static bool call_aides(search *r, bool ending)
{
    bool any = false;
    for (team *t = r->teams; t < r->teams + r->team_count; t++) {
        const need n = t->strategy->needs ? t->strategy->needs(t->self, &r->world) : (need){0};
        if (ending ? n.before_end
                   : (double)t->calls + n.expected < n.share * (double)r->world.nfev) {
            team_begin_turn(t, turn_length(r), r->best.energy);
            any = true;
        }
    }
    return any;
}

void turn_begin(search *r)
{
    for (size_t i = 0; i < r->team_count; i++)
        team_begin_turn(&r->teams[i], 0, INFINITY);
    r->progress.in_turn = 1;
    if (r->progress.turns == 0) {
        team_begin_turn(r->first_of[STRATEGY_survey], MOST_POINTS, r->best.energy);
        return;
    }
    if (stop_is_near(r) && call_aides(r, true))
        return;
    const uint64_t length = turn_length(r);
    if (opening(r)) {
        team_begin_turn(r->starter, length, r->best.energy);
        if (astray(&r->world))
            call_aides(r, false);
        return;
    }
    call_aides(r, false);
    /* A strategy's first team plays most, so that its long efforts get finished. */
    size_t playing[STRATEGY_COUNT] = {0};
    for (size_t k = 0; k < r->world.teams; k++) {
        const strategy_id id = next_player(r, k);
        team_begin_turn(&r->first_of[id][playing[id]++], length, r->best.energy);
    }
}

/* Credits each strategy with what it took off the lowest minimum. */
static void update_shares(search *r)
{
    const level before = r->world.lowest.level;
    double gain[STRATEGY_COUNT] = {0}, cost[STRATEGY_COUNT] = {0};
    for (size_t i = 0; i < r->team_count; i++) {
        const team *t = &r->teams[i];
        const level after = minima_at(&t->minima, 0).level;
        if (isfinite(before.energy) && after.energy < before.energy && !same_level(before, after) &&
            !t->strategy->needs)
            gain[t->id] = fmax(gain[t->id], before.energy - after.energy);
        cost[t->id] += (double)t->turn.points;
        r->progress.points += t->turn.points;
    }
    shares_update(&r->shares, gain, cost, (double)r->progress.points);
}

static void merge_findings(search *r)
{
    bool played = false, out_of_work = true;
    for (team *t = r->teams; t < r->teams + r->team_count; t++) {
        if (t->turn.length == 0)
            continue;
        const bool lowest = t->best.energy < r->best.energy;
        team_offer_best(t, &r->best);
        minima_merge(&r->minima, &t->minima);
        minima_clear(&t->minima);
        r->progress.runaway |= lowest && t->found.counts.runaways > 0;
        t->found.counts.runaways = 0;
        played = played || !t->strategy->needs;
        out_of_work = out_of_work && (t->strategy->needs || t->turn.out_of_work);
    }
    if (!played)
        return;
    const uint64_t rounds = totals_of(r).rounds;
    r->progress.out_of_work = out_of_work;
    r->progress.round_ended = rounds > r->progress.rounds;
    r->progress.rounds = rounds;
}

/* Starts from the wrong scales may all have agreed for that very reason. */
static void take_lessons(search *r)
{
    const uint64_t before = r->world.lessons;
    for (team *t = r->teams; t < r->teams + r->team_count; t++)
        if (t->turn.length > 0 && t->strategy->teach)
            t->strategy->teach(t->self, &r->world);
    if (r->world.lessons == before)
        return;
    r->minima.lowest.current = r->minima.lowest.fresh = 0;
    r->progress.starts_at_lesson = totals_of(r).starts;
    r->progress.nfev_at_lesson = r->world.nfev;
}

void turn_end(search *r)
{
    update_shares(r);
    merge_findings(r);
    r->world.nfev = totals_nfev(r);
    turn_show_minima(r);
    take_lessons(r);
    turn_show_minima(r);
    if ((double)totals_of(r).descents <= OPENING_DESCENTS || !isfinite(r->energy.early))
        r->energy.early = r->best.energy;
    if (r->rechecks.usual == 0 && isfinite(r->best.energy))
        r->rechecks.usual = fabs(r->best.energy);
    stop_note_turn(r);
    r->progress.turns++;
    r->progress.in_turn = 0;
    const trace_row row = totals_row(r, &r->best);
    trace_add(&r->trace, &row);
}
