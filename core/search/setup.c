#include "search/setup.h"

#include "search/account.h"

#include <math.h>

/* members x dimension, summed over the teams of a method. Each value takes up to 150 bytes. */
static const double MOST_VALUES = 2e8;

/* Two teams keep two cores busy. `method = clm` has one, as the paper does. */
enum { DEFAULT_TEAMS = 2 };

static bool uses(const settings *s, method alone, unsigned part)
{
    return s->method == alone || (s->method == METHOD_AUTO && !(s->without & part));
}

static size_t strategies_of(const settings *s, const problem *p, const strategy *kinds[])
{
    const bool guided = p->moves && !(s->without & WITHOUT_MOVES);
    size_t count = 0;
    if (s->method == METHOD_CLM)
        kinds[count++] = &clm_integrated_strategy;
    if (uses(s, METHOD_HOPPING, WITHOUT_HOPPING))
        kinds[count++] = guided ? &hopping_plugin_moves_strategy : &basin_hopping_strategy;
    if (uses(s, METHOD_MULTISTART, WITHOUT_MULTISTART))
        kinds[count++] = &multistart_strategy;
    if (s->method == METHOD_AUTO && !(s->without & WITHOUT_CLM))
        kinds[count++] = &clm_annealed_strategy;
    return count;
}

static size_t members_of(const settings *s, const strategy *kind)
{
    /* A ring inside `auto` works badly with fewer than its own number. */
    const bool too_few = kind == &clm_annealed_strategy && s->members < kind->members;
    return s->members == 0 || too_few ? kind->members : s->members;
}

static void keep_state(search *r)
{
    store *s = r->store;
    world *w = &r->world;
    minima_init(&r->minima, s, w->problem, &w->shape, w->settings->minima);
    KEEP_WORDS(s, w, nfev);
    KEEP_WORDS(s, w, nfev_at_gain);
    record_init(&r->best, s, "best", w->problem->dimension);
    KEEP_WORDS(s, r, progress);
    r->energy_at_gain = INFINITY;
    KEEP_REALS(s, r, energy_at_gain);
    KEEP_REALS(s, r, seconds);
    KEEP_REALS(s, r, shares);
    trace_init(&r->trace, s);
}

static void make_teams(search *r, const strategy *kinds[], size_t count, size_t most_points)
{
    const world *w = &r->world;
    store *s = r->store;
    r->evaluator = evaluator_create(s, w->problem, w->shape.scale, most_points);
    r->team_count = 1 + count * w->teams;
    r->teams = store_scratch(s, r->team_count, sizeof *r->teams);
    if (store_failed(s))
        return;

    team *next = r->first_of[BY_SURVEY] = r->teams;
    team_init(next++, s, w, &r->minima, r->evaluator, &survey_strategy, survey_strategy.members, 0);
    for (size_t k = 0; k < count; k++) {
        r->first_of[kinds[k]->id] = next;
        for (size_t index = 0; index < w->teams; index++)
            team_init(next++, s, w, &r->minima, r->evaluator, kinds[k],
                      members_of(w->settings, kinds[k]), index);
    }
    const size_t threads = w->settings->threads;
    dispatcher_init(&r->dispatcher, s, w->problem, r->evaluator,
                    threads < w->problem->workers ? threads : w->problem->workers, r->teams,
                    r->team_count);
    bool used[STRATEGY_COUNT] = {false};
    for (size_t k = 0; k < count; k++)
        used[kinds[k]->id] = true;
    r->shares = shares_initial(used, kinds[0] == &hopping_plugin_moves_strategy);
}

search *setup_search(const settings *s, const problem *p, bool saveable, error *err)
{
    const double start = clock_now();
    const strategy *kinds[STRATEGY_COUNT] = {0};
    const size_t count = strategies_of(s, p, kinds);
    const size_t teams = s->teams ? s->teams : s->method == METHOD_CLM ? 1 : DEFAULT_TEAMS;
    if (count == 0) {
        fail(err, "\"without\" in [search] leaves method auto no strategy");
        return NULL;
    }
    size_t lanes = 0;
    for (size_t k = 0; k < count; k++)
        lanes += teams * blocks_for(members_of(s, kinds[k])) * CLM_LANES;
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
            store_stop_keeping(memory);
        *r = (search){.store = memory, .world = {s, p, .teams = teams}, .clock = start};
        if (shape_measure(&r->world.shape, memory, p, s->seed, err)) {
            keep_state(r);
            make_teams(r, kinds, count, lanes + CLM_LANES);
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
