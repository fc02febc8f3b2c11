#include "search/shares.h"

#include <math.h>

/* Gains and costs are remembered for this share of the run's age. A ring pays seldom and much, so
 * the memory must span its rounds, and those lengthen with the run. */
static const double MEMORY = 0.25;
/* This much of all calls goes by the strategies' least shares, whatever they gain. */
static const double ASSURED = 0.6;
/* More without a gradient, where the evolution strategy works long for each gain. */
static const double ASSURED_WITHOUT_GRADIENT = 0.75;
/* A plugin's own moves seldom lose to a strategy without them. */
static const double BESIDE_LEADER = 0.02;
/* A strategy that cannot spend its share saves up for so many turns. */
static const double MOST_SAVINGS = 12;

static void normalize(double weights[STRATEGY_COUNT])
{
    double sum = 0;
    for (int id = 0; id < STRATEGY_COUNT; id++)
        sum += weights[id];
    for (int id = 0; id < STRATEGY_COUNT; id++)
        weights[id] = sum > 0 && isfinite(sum) ? weights[id] / sum : 0;
}

draft_order shares_plan(shares *s, team *const first_of[STRATEGY_COUNT], const world *w,
                        double calls)
{
    bool led = false;
    for (int id = 0; id < STRATEGY_COUNT; id++)
        led = led || (first_of[id] && catalogue[id]->leads);
    double least[STRATEGY_COUNT] = {0}, usual[STRATEGY_COUNT] = {0}, earned[STRATEGY_COUNT] = {0};
    for (int id = 0; id < STRATEGY_COUNT; id++) {
        const strategy *kind = catalogue[id];
        if (!first_of[id] || kind->needs)
            continue;
        const double promise = kind->promise ? kind->promise(first_of[id]->self, w) : 1;
        least[id] =
            led && !kind->leads ? BESIDE_LEADER * fmin(promise, 1) : promise * kind->least_share;
        usual[id] = led && !kind->leads ? 0 : promise * kind->usual_share;
        earned[id] = s->cost[id] > 0 && promise > 0 ? s->gain[id] / s->cost[id] : 0;
    }
    const double assured = secant_serves(w->problem) ? ASSURED_WITHOUT_GRADIENT : ASSURED;
    normalize(least);
    normalize(usual);
    normalize(earned);
    for (int id = 0; id < STRATEGY_COUNT; id++)
        s->share[id] = assured * least[id] +
                       (1 - assured) * (s->trust * earned[id] + (1 - s->trust) * usual[id]);
    normalize(s->share);

    draft_order order;
    for (int id = 0; id < STRATEGY_COUNT; id++) {
        s->owed[id] = fmin(s->owed[id], MOST_SAVINGS * calls);
        order.due[id] = s->share[id] > 0 ? s->owed[id] + s->share[id] * calls : -INFINITY;
    }
    return order;
}

strategy_id shares_next(const draft_order *order)
{
    strategy_id next = 0;
    for (strategy_id id = 1; id < STRATEGY_COUNT; id++)
        next = order->due[id] > order->due[next] ? id : next;
    return order->due[next] > -INFINITY ? next : STRATEGY_COUNT;
}

void shares_update(shares *s, const performance turn[STRATEGY_COUNT], double age)
{
    double spent = 0, shared = 0;
    for (int id = 0; id < STRATEGY_COUNT; id++) {
        spent += turn[id].calls;
        shared += turn[id].shared;
    }
    const double kept = spent > 0 ? exp(-spent / (MEMORY * age)) : 1;
    s->trust *= kept;
    for (int id = 0; id < STRATEGY_COUNT; id++) {
        s->trust = turn[id].gain > 0 ? 1 : s->trust;
        s->gain[id] = kept * s->gain[id] + turn[id].gain;
        s->cost[id] = kept * s->cost[id] + turn[id].calls;
        s->owed[id] += s->share[id] * shared - turn[id].shared;
    }
}
