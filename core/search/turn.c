#include "search/turn.h"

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
    return s->method == METHOD_AUTO && r->first_of[BY_MULTISTART] && !r->world.problem->moves &&
           !sized_by_user(s) && !r->world.problem->lanes[0] &&
           (double)totals_of(r).descents < OPENING_DESCENTS &&
           (double)r->progress.points < OPENING_POINTS;
}

static strategy_id next_player(search *r, size_t place)
{
    if (r->world.settings->method != METHOD_AUTO)
        return r->teams[1].strategy->id;
    /* While all starts have ended at one energy, only more of them can settle the matter. */
    if (place % 2 == 1 && r->first_of[BY_MULTISTART] && !r->world.problem->moves &&
        minima_one_level(&r->minima))
        return BY_MULTISTART;
    return shares_pick(&r->shares);
}

void turn_show_minima(search *r)
{
    r->world.minimum_count = r->minima.count;
    r->world.threshold = minima_threshold(&r->minima);
    r->world.one_level = minima_one_level(&r->minima);
}

void turn_begin(search *r)
{
    for (size_t i = 0; i < r->team_count; i++)
        team_begin_turn(&r->teams[i], 0, INFINITY);
    r->progress.in_turn = 1;
    if (r->progress.turns == 0) {
        team_begin_turn(r->first_of[BY_SURVEY], 1, INFINITY);
        return;
    }

    const bool rings = r->world.settings->method == METHOD_CLM && r->world.teams > 1;
    uint64_t length = r->progress.points / (rings ? TURNS_OF_RINGS : TURNS_IN_RUN);
    length = length < MOST_POINTS ? length : MOST_POINTS;
    length =
        length > LEAST_STEPS * r->teams[1].members ? length : LEAST_STEPS * r->teams[1].members;
    if (opening(r)) {
        team_begin_turn(r->first_of[BY_MULTISTART], length, r->best.energy);
        return;
    }
    /* A strategy's first team plays most, so that its long efforts get finished. */
    size_t playing[STRATEGY_COUNT] = {0};
    for (size_t k = 0; k < r->world.teams; k++) {
        const strategy_id id = next_player(r, k);
        team_begin_turn(&r->first_of[id][playing[id]++], length, r->best.energy);
    }
}

static level lowest_minimum(const minima *m)
{
    return m->count > 0 ? minima_level(m, 0) : (level){INFINITY, 0};
}

/* Credits each strategy with what it took off the lowest minimum. */
static void update_shares(search *r)
{
    const level before = lowest_minimum(&r->minima);
    double gain[STRATEGY_COUNT] = {0}, cost[STRATEGY_COUNT] = {0};
    for (size_t i = 0; i < r->team_count; i++) {
        const team *t = &r->teams[i];
        const level after = lowest_minimum(&t->minima);
        if (isfinite(before.energy) && after.energy < before.energy && !same_level(before, after))
            gain[t->strategy->id] = fmax(gain[t->strategy->id], before.energy - after.energy);
        cost[t->strategy->id] += (double)t->turn.points;
        r->progress.points += t->turn.points;
    }
    shares_update(&r->shares, gain, cost, (double)r->progress.points);
}

/* A last digit or two at the minimum that was already the lowest is no gain. */
static void note_gain(search *r)
{
    const minima *m = &r->minima;
    const bool fallen = r->energy_at_gain - r->best.energy > NEGLIGIBLE_GAIN * fabs(r->best.energy);
    if (fallen && (m->records > r->progress.records_at_gain ||
                   !minima_is_lowest(m, r->best.energy, r->best.x))) {
        r->energy_at_gain = r->best.energy;
        r->progress.records_at_gain = m->records;
        r->world.nfev_at_gain = r->world.nfev;
    }
}

void turn_end(search *r)
{
    update_shares(r);
    r->progress.out_of_work = 1;
    for (size_t i = 0; i < r->team_count; i++) {
        team *t = &r->teams[i];
        if (t->turn.length == 0)
            continue;
        const bool lowest = t->best.energy < r->best.energy;
        team_offer_best(t, &r->best);
        minima_merge(&r->minima, &t->minima);
        minima_clear(&t->minima);
        r->progress.runaway |= lowest && t->found.counts.runaways > 0;
        r->progress.out_of_work &= t->turn.out_of_work;
        t->found.counts.runaways = 0;
    }
    const uint64_t rounds = totals_of(r).rounds;
    r->progress.round_ended = rounds > r->progress.rounds;
    r->progress.rounds = rounds;
    r->world.nfev = totals_nfev(r);
    note_gain(r);
    r->progress.turns++;
    r->progress.in_turn = 0;
    const trace_row row = totals_row(r, &r->best);
    trace_add(&r->trace, &row);
}
