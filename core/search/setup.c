#include "search/setup.h"

#include "local/lagrangian.h"
#include "local/sqp.h"
#include "search/account.h"
#include "search/roster.h"
#include "search/uncertainty.h"

#include <math.h>

/* members x dimension, summed over the teams of a method. Each value takes up to 150 bytes. */
static const double MOST_VALUES = 2e8;

/* Two teams keep two cores busy. `method = clm` has one, as the paper does. */
enum { DEFAULT_TEAMS = 2 };

static void keep_state(search *r)
{
    store *s = r->store;
    world *w = &r->world;
    minima_init(&r->minima, s, w->problem, &w->shape, w->settings->minima);
    record_init_with(&r->best, s, "best", w->problem->dimension, w->problem->constraint_count);
    compliance_init(&r->compliance, s, w->problem);
    w->penalty_growth = store_reals(s, "penalty_growth", w->problem->constraint_count);
    KEEP_WORDS(s, w, contradiction);
    w->conflict = store_words(s, "conflict", w->problem->constraint_count);
    w->best = &r->best;
    KEEP_WORDS(s, w, seed);
    KEEP_WORDS(s, w, rounds_before);
    KEEP_WORDS(s, w, nfev_before);
    KEEP_WORDS(s, w, nfev);
    KEEP_WORDS(s, w, nfev_at_gain);
    KEEP_REALS(s, w, width);
    KEEP_WORDS(s, w, noisy);
    w->estimate.x = store_reals(s, "estimate.x", w->problem->dimension);
    KEEP_REALS(s, w, estimate.is);
    KEEP_WORDS(s, w, lessons);
    KEEP_WORDS(s, w, plateau);
    KEEP_WORDS(s, r, progress);
    r->energy.at_gain = r->energy.early = INFINITY;
    KEEP_REALS(s, r, energy);
    KEEP_REALS(s, r, seconds);
    KEEP_REALS(s, r, shares);
    KEEP_WORDS(s, r, rechecks);
    KEEP_WORDS(s, r, past);
    trace_init(&r->trace, s);
    uncertainty_keep(w, s);
}

static void make_teams(search *r, const bool *used)
{
    store *s = r->store;
    roster_begin(r, used);
    r->world.noisy = r->world.settings->noisy && r->averager;
    if (!store_failed(s))
        r->past_members =
            store_reals(s, "past_members", r->main->members * r->world.problem->dimension);
}

static bool can_take_constraints(const settings *s, const problem *p, error *err)
{
    const size_t m = p->constraint_count, n = p->dimension;
    if (m == 0)
        return true;
    if (s->method == METHOD_CLM)
        return fail(err, "method = clm follows the paper, which has no constraints; use auto");
    if (s->noisy)
        return fail(err, "\"noisy\" in [search] does not go with constraints");
    return lagrangian_serves(p) ||
           (n <= SQP_MOST_VARIABLES && (double)m * (double)n <= SQP_MOST_ENTRIES) ||
           fail(err,
                "%zu constraints on %zu variables are past the limits of a search without a "
                "Jacobian: %d variables, "
                "and %.0f for the product of both numbers",
                m, n, SQP_MOST_VARIABLES, SQP_MOST_ENTRIES);
}

search *setup_search(const settings *s, const problem *p, uint64_t seed, bool saveable, error *err)
{
    const double start = clock_now();
    if (!can_take_constraints(s, p, err))
        return NULL;
    const size_t teams = s->teams ? s->teams : s->method == METHOD_CLM ? 1 : DEFAULT_TEAMS;
    bool used[STRATEGY_COUNT];
    size_t lanes = 0;
    for (strategy_id id = 0; id < STRATEGY_COUNT; id++) {
        used[id] = catalogue[id]->serves(s, p);
        const size_t of_team =
            used[id] ? blocks_for(roster_members(s, catalogue[id])) * CLM_LANES : 0;
        lanes += catalogue[id]->needs ? 0 : teams * of_team;
    }
    if (lanes == 0) {
        fail(err, "\"without\" in [search] leaves method auto no strategy");
        return NULL;
    }
    if (s->noisy && !used[STRATEGY_cmaes]) {
        fail(err, "\"noisy\" in [search] needs the strategy cmaes: use method = cmaes");
        return NULL;
    }
    if ((double)(lanes + teams * s->minima) * (double)p->dimension > MOST_VALUES) {
        fail(
            err,
            "%zu members and %zu minima in all teams, of %zu variables each, are past the limit of "
            "%.0f values; lower members, teams or minima in [search], or name one method",
            lanes, teams * s->minima, p->dimension, MOST_VALUES);
        return NULL;
    }

    store *memory = store_create();
    search *r = memory ? store_scratch(memory, 1, sizeof *r) : NULL;
    if (r) {
        if (!saveable)
            store_set_keeping(memory, false);
        *r = (search){.store = memory, .world = {s, p, teams, seed}, .clock = start};
        if (shape_measure(&r->world.shape, memory, p, s->seed, err)) {
            keep_state(r);
            make_teams(r, used);
            r->account = store_failed(memory) ? NULL : account_create(memory, r);
            if (!store_failed(memory))
                return r;
        }
    }
    if (!r || store_failed(memory))
        fail(err, "out of memory for %zu members of %zu variables", lanes, p->dimension);
    store_destroy(memory);
    return NULL;
}
