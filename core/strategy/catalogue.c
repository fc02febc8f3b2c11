#include "strategy/catalogue.h"

_Static_assert(STRATEGY_COUNT <= MAX_STRATEGIES, "lineages would collide");

#define DECLARED(name) extern const strategy name##_strategy;
FOR_EACH_STRATEGY(DECLARED)

#define LISTED(name) &name##_strategy,
const strategy *const catalogue[STRATEGY_COUNT] = {FOR_EACH_STRATEGY(LISTED)};
