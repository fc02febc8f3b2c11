/* How `auto` shares its calls between strategies: by what each has lately gained for them. */
#pragma once

#include "strategy/catalogue.h"

typedef struct shares {
    double least[STRATEGY_COUNT]; /* as in `strategy`; 0 if it takes no share */
    double usual[STRATEGY_COUNT];
    double gain[STRATEGY_COUNT]; /* fading sums */
    double cost[STRATEGY_COUNT];
    double owed[STRATEGY_COUNT]; /* in turns */
    double trust;                /* in the gains: 1 after one, and fading like them */
} shares;

shares shares_initial(const bool used[STRATEGY_COUNT]);

/* Enters a turn: how far each lowered the best energy, and the points that it spent. `age` is the
 * points spent in the whole run. */
void shares_update(shares *s, const double *gain, const double *cost, double age);

/* Who plays the next team's turn. */
strategy_id shares_pick(shares *s);
