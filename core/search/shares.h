/* How `auto` shares its calls between strategies: by what each has lately gained for them. */
#pragma once

#include "search/team.h"
#include "strategy/catalogue.h"

/* Starts as {0}. */
typedef struct shares {
    double share[STRATEGY_COUNT]; /* in this turn */
    double gain[STRATEGY_COUNT];  /* fading sums */
    double cost[STRATEGY_COUNT];
    double owed[STRATEGY_COUNT]; /* calls */
    double trust;                /* in the gains: 1 after one, and fading like them */
} shares;

/* The calls that each strategy is due in a turn; minus infinity for one that is not to play. */
typedef struct draft_order {
    double due[STRATEGY_COUNT];
} draft_order;

/* For a turn of about that many calls. A strategy that the search lacks has no first team. */
draft_order shares_plan(shares *s, team *const first_of[STRATEGY_COUNT], const world *w,
                        double calls);

/* The one that is due most, or STRATEGY_COUNT. */
strategy_id shares_next(const draft_order *order);

/* What one strategy has done in a turn. */
typedef struct performance {
    double gain; /* how far it lowered the lowest minimum */
    double calls;
    double shared; /* those of the calls that came out of its share */
} performance;

/* `age` is the calls of the whole run. */
void shares_update(shares *s, const performance turn[STRATEGY_COUNT], double age);
