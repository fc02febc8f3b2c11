/* A run goes in turns. In a turn some teams each evaluate a set number of points, apart from one
 * another. Between turns their findings are merged, in a fixed order, and the next turn is planned.
 */
#include "search/state.h"

#include <math.h>

/* A turn is this share of the run so far, which bounds what is spent after a target is hit; more
 * for the paper's rings, which have nothing to tell each other... */
enum { TURNS_IN_RUN = 64, TURNS_OF_RINGS = 16 };
/* ...within these numbers of steps and points. The longest makes the threads' meetings negligible.
 */
enum { LEAST_STEPS = 4, MOST_POINTS = 8192 };
/* Enough to solve an easy problem, and a trifle in a hard one. */
static const double OPENING_DESCENTS = 8, OPENING_POINTS = 4000;

totals run_totals(const run *r)
{
    totals sum = {0};
    for (size_t i = 0; i < r->team_count; i++) {
        const findings *f = &r->teams[i].found;
        sum.descents += f->counts.descents;
        if (r->teams[i].strategy->id == BY_MULTISTART)
            sum.starts += f->counts.descents - f->counts.invalid;
        sum.invalid += f->counts.invalid;
        sum.rounds += f->counts.rounds;
        sum.stuck += f->counts.stuck;
        sum.wrong_gradient += f->counts.wrong_gradient;
    }
    const method m = r->world.settings->method;
    if (m != METHOD_CLM)
        sum.rounds =
            (sum.descents - (m == METHOD_MULTISTART ? 0 : sum.invalid)) / r->teams[1].members;
    return sum;
}

uint64_t run_nfev(const run *r)
{
    uint64_t nfev = 0;
    for (size_t i = 0; i < r->team_count; i++)
        nfev += team_calls(&r->teams[i]);
    return nfev;
}

trace_row run_trace_row(const run *r, const record *best)
{
    trace_row row = {.nfev = (double)run_nfev(r),
                     .seconds = r->seconds,
                     .best = best->energy,
                     .found_by = (double)best->found_by};
    const team *ring = r->first_of[BY_CLM];
    if (!ring || ring->turn.length == 0 || !ring->strategy->view(ring->self, &row.ring))
        row.ring = (ring_view){NAN, NAN, NAN, NAN, NAN, NAN};
    return row;
}

/* `auto` opens with a few plain descents, which settle most problems, unless the plugin has moves
 * or the user has sized the search for many workers. */
static bool opening(const run *r)
{
    const settings *s = r->world.settings;
    return s->method == METHOD_AUTO && r->first_of[BY_MULTISTART] && !r->world.problem->moves &&
           !sized_by_user(s) && !r->world.problem->lanes[0] &&
           (double)run_totals(r).descents < OPENING_DESCENTS &&
           (double)r->progress.points < OPENING_POINTS;
}

static strategy_id next_player(run *r, size_t place)
{
    if (r->world.settings->method != METHOD_AUTO)
        return r->teams[1].strategy->id;
    /* While all starts have ended at one energy, only more of them can settle the matter. */
    if (place % 2 == 1 && r->first_of[BY_MULTISTART] && !r->world.problem->moves &&
        minima_one_level(&r->world.minima))
        return BY_MULTISTART;
    return shares_pick(&r->shares);
}

static void begin_turn(run *r)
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
static void update_shares(run *r)
{
    const level before = lowest_minimum(&r->world.minima);
    double gain[STRATEGY_COUNT] = {0}, cost[STRATEGY_COUNT] = {0};
    for (size_t i = 0; i < r->team_count; i++) {
        const team *t = &r->teams[i];
        const level after = lowest_minimum(&t->found.minima);
        if (isfinite(before.energy) && after.energy < before.energy && !same_level(before, after))
            gain[t->strategy->id] = fmax(gain[t->strategy->id], before.energy - after.energy);
        cost[t->strategy->id] += (double)t->turn.points;
        r->progress.points += t->turn.points;
    }
    shares_update(&r->shares, gain, cost, (double)r->progress.points);
}

/* A last digit or two at the minimum that was already the lowest is no gain. */
static void note_gain(run *r)
{
    const minima *m = &r->world.minima;
    const bool fallen = r->energy_at_gain - r->best.energy > NEGLIGIBLE_GAIN * fabs(r->best.energy);
    if (fallen && (m->records > r->progress.records_at_gain ||
                   !minima_is_lowest(m, r->best.energy, r->best.x))) {
        r->energy_at_gain = r->best.energy;
        r->progress.records_at_gain = m->records;
        r->world.nfev_at_gain = r->world.nfev;
    }
}

static void end_turn(run *r)
{
    update_shares(r);
    r->progress.out_of_work = 1;
    for (size_t i = 0; i < r->team_count; i++) {
        team *t = &r->teams[i];
        if (t->turn.length == 0)
            continue;
        const bool lowest = t->best.energy < r->best.energy;
        team_offer_best(t, &r->best);
        minima_merge(&r->world.minima, &t->found.minima);
        minima_clear(&t->found.minima);
        r->progress.runaway |= lowest && t->found.counts.runaways > 0;
        r->progress.out_of_work &= t->turn.out_of_work;
        t->found.counts.runaways = 0;
    }
    const uint64_t rounds = run_totals(r).rounds;
    r->progress.round_ended = rounds > r->progress.rounds;
    r->progress.rounds = rounds;
    r->world.nfev = run_nfev(r);
    note_gain(r);
    r->progress.turns++;
    r->progress.in_turn = 0;
    const trace_row row = run_trace_row(r, &r->best);
    trace_add(&r->trace, &row);
}

static void read_clock(run *r)
{
    const double now = clock_now();
    r->seconds += now - r->clock;
    r->clock = now;
}

static run_status status_now(const run *r)
{
    const stop_settings *stop = &r->world.settings->stop;
    const run_status rule = r->progress.in_turn ? RUN_GOING : stop_rule(r);
    if (rule != RUN_GOING)
        return rule;
    if (stop->max_evaluations && run_nfev(r) >= stop->max_evaluations)
        return RUN_MAX_EVALUATIONS;
    return r->seconds >= stop->max_seconds ? RUN_MAX_SECONDS : RUN_GOING;
}

run_status run_advance(run *r, const halt *when)
{
    const stop_settings *stop = &r->world.settings->stop;
    read_clock(r);
    r->status = status_now(r);
    if (r->status != RUN_GOING)
        return r->status;

    if (!r->progress.in_turn)
        begin_turn(r);
    const halt until = {fmin(when->deadline, r->clock + stop->max_seconds - r->seconds),
                        when->signal};
    const uint64_t allowance =
        stop->max_evaluations ? stop->max_evaluations - run_nfev(r) : UINT64_MAX;
    const bool over = dispatch_turn(&r->dispatcher, allowance, &until);
    read_clock(r);
    if (over)
        end_turn(r);
    r->status = status_now(r);
    return r->status;
}
