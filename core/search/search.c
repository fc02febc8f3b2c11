#include "search/search.h"

#include "search/account.h"
#include "search/recheck.h"
#include "search/roster.h"
#include "search/setup.h"
#include "search/stop.h"
#include "search/totals.h"
#include "search/turn.h"

#include <math.h>

/* A run that is out of time still makes its last call, if that takes about this share of it. */
static const double TIME_FOR_LAST_CALL = 0.01;

search *search_create(const settings *s, const problem *p, bool saveable, error *err)
{
    return setup_search(s, p, s->seed, saveable, err);
}

void search_destroy(search *r)
{
    if (r)
        store_destroy(r->store);
}

const store *search_store(const search *r) { return r->store; }

bool search_regrow(search *r) { return roster_regrow(r); }

const result *search_result(search *r) { return account_give(r); }

static void read_clock(search *r)
{
    const double now = clock_now();
    r->seconds += now - r->clock;
    r->clock = now;
}

/* The calls left for searching. The budget's last is kept to confirm the answer, if there is one.
 */
static uint64_t allowance(search *r)
{
    const uint64_t budget = r->world.settings->stop.max_evaluations, nfev = totals_nfev(r);
    if (budget == 0)
        return UINT64_MAX;
    if (nfev + 1 == budget)
        return !isfinite(account_answer(r)->energy);
    return nfev < budget ? budget - nfev - 1 : 0;
}

/* The calls that a plugin which has yet to give an energy may still fail. A resumed run gets them
 * anew, since the cause may have been mended. */
static uint64_t calls_on_trust(search *r)
{
    const clm_trouble *trouble = r->world.problem->trouble;
    if (!trouble || trouble->patience == 0 || isfinite(r->best.energy))
        return UINT64_MAX;
    const uint64_t nfev = totals_nfev(r);
    r->nfev_on_arrival = r->nfev_on_arrival ? r->nfev_on_arrival : nfev + 1;
    const uint64_t made = nfev + 1 - r->nfev_on_arrival;
    if (isfinite(account_answer(r)->energy) || account_has_nearest(r))
        return UINT64_MAX;
    return made < trouble->patience ? trouble->patience - made : 0;
}

static run_status status_now(search *r)
{
    if (problem_fatal(r->world.problem) || calls_on_trust(r) == 0)
        return RUN_FAILED;
    const bool settled = !r->progress.in_turn && !r->rechecks.again;
    const run_status rule = settled ? stop_rule(r) : RUN_GOING;
    if (rule != RUN_GOING)
        return rule;
    if (allowance(r) == 0)
        return RUN_MAX_EVALUATIONS;
    return r->seconds >= r->world.settings->stop.max_seconds ? RUN_MAX_SECONDS : RUN_GOING;
}

static bool may_make_last_call(const search *r)
{
    const problem *p = r->world.problem;
    const uint64_t budget = r->world.settings->stop.max_evaluations, nfev = totals_nfev(r);
    if (r->status == RUN_MAX_SECONDS &&
        (double)(p->workers + p->other_workers) > TIME_FOR_LAST_CALL * (double)nfev)
        return false;
    return r->status != RUN_FAILED && nfev > r->world.nfev_before && (budget == 0 || nfev < budget);
}

/* A target that a spoilt or lucky call has reached is no reason to end. */
static void confirm_answer(search *r, const halt *when)
{
    const record *answer = account_answer(r);
    if (!isfinite(answer->energy) || r->rechecks.prepaid || has_estimate(&r->world) ||
        !may_make_last_call(r))
        return;
    if (!recheck_answer(r, answer, when)) {
        r->status = RUN_GOING;
        return;
    }
    const stop_settings *stop = &r->world.settings->stop;
    double energy = answer->energy;
    recheck_confirms(r, &energy);
    if (r->status != RUN_TARGET || energy <= stop->target + stop->target_tolerance)
        return;
    recheck_best(r, when);
    r->rechecks.again = 1;
    r->best.energy = r->rechecks.fault == FAULT_UNKNOWN ? r->best.energy : fmin(energy, INFINITY);
    r->status = status_now(r);
}

static void play_turn(search *r, const halt *when)
{
    if (!r->progress.in_turn)
        turn_begin(r);
    const double time_left = r->world.settings->stop.max_seconds - r->seconds;
    const halt until = {fmin(when->deadline, r->clock + time_left), when->signal};
    if (r->rechecks.fault == FAULT_THREADS)
        r->dispatcher.threads = NULL;
    const uint64_t left = allowance(r), trusted = calls_on_trust(r);
    const bool over = dispatch_turn(&r->dispatcher, left < trusted ? left : trusted, &until);
    read_clock(r);
    if (over)
        turn_end(r);
}

run_status search_advance(search *r, const halt *when)
{
    read_clock(r);
    turn_show_minima(r);
    r->status = status_now(r);
    if (r->status == RUN_GOING) {
        if (r->progress.in_turn || !recheck_due(r))
            play_turn(r, when);
        else if (!halt_due(when))
            recheck_best(r, when);
        turn_show_minima(r);
        r->status = status_now(r);
    }
    if (r->status != RUN_GOING)
        confirm_answer(r, when);
    return r->status;
}
