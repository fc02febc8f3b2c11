#include "search/search.h"

#include "search/account.h"
#include "search/setup.h"
#include "search/stop.h"
#include "search/totals.h"
#include "search/turn.h"

#include <math.h>

search *search_create(const settings *s, const problem *p, bool saveable, error *err)
{
    return setup_search(s, p, saveable, err);
}

void search_destroy(search *r)
{
    if (r)
        store_destroy(r->store);
}

const store *search_store(const search *r) { return r->store; }

const result *search_result(search *r) { return account_give(r); }

static void read_clock(search *r)
{
    const double now = clock_now();
    r->seconds += now - r->clock;
    r->clock = now;
}

static run_status status_now(const search *r)
{
    const stop_settings *stop = &r->world.settings->stop;
    const run_status rule = r->progress.in_turn ? RUN_GOING : stop_rule(r);
    if (rule != RUN_GOING)
        return rule;
    if (stop->max_evaluations && totals_nfev(r) >= stop->max_evaluations)
        return RUN_MAX_EVALUATIONS;
    return r->seconds >= stop->max_seconds ? RUN_MAX_SECONDS : RUN_GOING;
}

run_status search_advance(search *r, const halt *when)
{
    const stop_settings *stop = &r->world.settings->stop;
    read_clock(r);
    r->status = status_now(r);
    if (r->status != RUN_GOING)
        return r->status;

    if (!r->progress.in_turn)
        turn_begin(r);
    turn_show_minima(r);
    const halt until = {fmin(when->deadline, r->clock + stop->max_seconds - r->seconds),
                        when->signal};
    const uint64_t allowance =
        stop->max_evaluations ? stop->max_evaluations - totals_nfev(r) : UINT64_MAX;
    const bool over = dispatch_turn(&r->dispatcher, allowance, &until);
    read_clock(r);
    if (over)
        turn_end(r);
    r->status = status_now(r);
    return r->status;
}
