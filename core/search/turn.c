#include "search/turn.h"

#include "search/compliance.h"
#include "search/lineup.h"
#include "search/penalty.h"
#include "search/stop.h"
#include "search/totals.h"
#include "search/uncertainty.h"

#include <math.h>

void turn_show_minima(search *r)
{
    world *w = &r->world;
    w->lowest = minima_at(&r->minima, 0);
    w->records = r->minima.records;
    w->best_is_lowest = minima_is_lowest(&r->minima, r->best.energy, r->best.x);
    w->lowest_is_sure = minima_sure(&r->minima, 0);
    w->threshold = minima_threshold(&r->minima);
    w->one_level = minima_one_level(&r->minima);
    uncertainty_show_ties(w, &r->minima);
    w->fit.answer = compliance_answer(&r->compliance, w, &r->best);
}

void turn_begin(search *r)
{
    for (size_t i = 0; i < r->team_count; i++)
        team_begin_turn(&r->teams[i], 0, INFINITY);
    r->progress.in_turn = 1;
    lineup_choose(r);
}

/* Credits each strategy with what it took off the lowest minimum. */
static void update_shares(search *r)
{
    const level before = r->world.lowest.level;
    performance turn[STRATEGY_COUNT] = {0};
    for (size_t i = 0; i < r->team_count; i++) {
        const team *t = &r->teams[i];
        const level after = minima_at(&t->minima, 0).level;
        if (isfinite(before.energy) && after.energy < before.energy && !same_level(before, after) &&
            !t->strategy->needs)
            turn[t->id].gain = fmax(turn[t->id].gain, before.energy - after.energy);
        turn[t->id].calls += (double)t->turn.calls;
        turn[t->id].shared += t->turn.shared ? (double)t->turn.calls : 0;
        r->progress.points += t->turn.points;
    }
    shares_update(&r->shares, turn, (double)r->world.nfev);
}

static void merge_findings(search *r)
{
    bool played = false, out_of_work = true;
    for (team *t = r->teams; t < r->teams + r->team_count; t++) {
        if (t->turn.length == 0)
            continue;
        const bool lowest = t->best.energy < r->best.energy;
        const uint64_t place = (uint64_t)(t - r->teams) + 1;
        r->progress.leader = lowest ? place : r->progress.leader == place ? 0 : r->progress.leader;
        team_offer_best(t, &r->best);
        team_offer_compliance(t, &r->compliance);
        penalty_heed(&r->world, t->pressure);
        minima_merge(&r->minima, &t->minima);
        minima_clear(&t->minima);
        /* A sum of squares has a floor, however far its variables run. */
        r->progress.runaway |=
            lowest && t->found.counts.runaways > 0 && !residuals_guide(r->world.problem);
        t->found.counts.runaways = 0;
        played = played || !t->strategy->needs;
        out_of_work = out_of_work && (t->strategy->needs || t->turn.out_of_work);
    }
    penalty_relax(&r->world);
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

static void adopt_estimate(search *r)
{
    const world *w = &r->world;
    if (w->noisy)
        minima_clear(&r->minima);
    if (!has_estimate(w))
        return;
    record_set(&r->best, w->estimate.is.mean, w->estimate.x, r->averager->id);
    r->energy.at_gain = r->best.energy;
}

void turn_end(search *r)
{
    const uint64_t calls = totals_nfev(r), nfev_at_gain = r->world.nfev_at_gain;
    r->world.nfev = calls + totals_of(r).known_points;
    if (calls - r->rechecks.calls > r->progress.calls)
        r->progress.nfev_at_call = r->world.nfev;
    r->progress.calls = calls - r->rechecks.calls;
    update_shares(r);
    merge_findings(r);
    turn_show_minima(r);
    take_lessons(r);
    adopt_estimate(r);
    turn_show_minima(r);
    if (lineup_is_early(r) || !isfinite(r->energy.early))
        r->energy.early = r->best.energy;
    if (r->rechecks.usual == 0 && isfinite(r->best.energy))
        r->rechecks.usual = fabs(r->best.energy);
    stop_note_turn(r);
    if (r->world.nfev_at_gain != nfev_at_gain)
        r->progress.calls_at_gain = calls;
    r->progress.turns++;
    r->progress.in_turn = 0;
    const trace_row row = totals_row(r, &r->best);
    trace_add(&r->trace, &row);
}
