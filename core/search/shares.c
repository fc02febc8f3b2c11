#include "search/shares.h"

#include <math.h>

/* Gains and costs are remembered for this share of the run's age. A ring pays seldom and much, so
 * the memory must span its rounds, and those lengthen with the run. */
static const double MEMORY = 0.25;
/* A plugin's own moves seldom lose to a strategy without them. */
static const double BESIDE_LEADER = 0.02;

shares shares_initial(const bool used[STRATEGY_COUNT])
{
    bool led = false;
    for (int id = 0; id < STRATEGY_COUNT; id++)
        led = led || (used[id] && catalogue[id]->leads);
    shares s = {0};
    double usual = 0;
    for (int id = 0; id < STRATEGY_COUNT; id++) {
        const strategy *kind = catalogue[id];
        if (!used[id] || kind->needs)
            continue;
        s.least[id] = led && !kind->leads ? BESIDE_LEADER : kind->least_share;
        s.usual[id] = led && !kind->leads ? 0 : kind->usual_share;
        usual += s.usual[id];
    }
    for (int id = 0; id < STRATEGY_COUNT; id++)
        s.usual[id] /= usual;
    return s;
}

void shares_update(shares *s, const double *gain, const double *cost, double age)
{
    double spent = 0;
    for (int id = 0; id < STRATEGY_COUNT; id++)
        spent += cost[id];
    const double kept = exp(-spent / (MEMORY * age));
    s->trust *= kept;
    for (int id = 0; id < STRATEGY_COUNT; id++) {
        s->trust = gain[id] > 0 ? 1 : s->trust;
        s->gain[id] = kept * s->gain[id] + gain[id];
        s->cost[id] = kept * s->cost[id] + cost[id];
    }
}

strategy_id shares_pick(shares *s)
{
    double rate[STRATEGY_COUNT], all_rates = 0, spare = 1;
    for (int id = 0; id < STRATEGY_COUNT; id++) {
        rate[id] = s->cost[id] > 0 && s->least[id] > 0 ? s->gain[id] / s->cost[id] : 0;
        all_rates += rate[id];
        spare -= s->least[id];
    }
    strategy_id next = STRATEGY_COUNT;
    for (int id = 0; id < STRATEGY_COUNT; id++) {
        const bool known = all_rates > 0 && isfinite(all_rates);
        const double earned = known ? rate[id] / all_rates : s->usual[id];
        s->owed[id] += s->least[id] + spare * (s->trust * earned + (1 - s->trust) * s->usual[id]);
    }
    for (int id = 0; id < STRATEGY_COUNT; id++)
        if (s->least[id] > 0 && (next == STRATEGY_COUNT || s->owed[id] > s->owed[next]))
            next = (strategy_id)id;
    s->owed[next] -= 1;
    return next;
}
