/* Every strategy. To add one, write a file that defines NAME_strategy, and a line at the end here:
 * checkpoints hold these places. */
#pragma once

#include "strategy/strategy.h"

#define FOR_EACH_STRATEGY(X)                                                                       \
    X(survey)                                                                                      \
    X(multistart)                                                                                  \
    X(clm_integrated)                                                                              \
    X(clm_annealed)                                                                                \
    X(basin_hopping)                                                                               \
    X(hopping_plugin_moves)                                                                        \
    X(polish)                                                                                      \
    X(gauge)                                                                                       \
    X(decades)                                                                                     \
    X(least_squares)                                                                               \
    X(finish_fit)                                                                                  \
    X(cmaes)                                                                                       \
    X(axes)                                                                                        \
    X(scout)                                                                                       \
    X(measure_fit)

#define STRATEGY_PLACE(name) STRATEGY_##name,
enum { FOR_EACH_STRATEGY(STRATEGY_PLACE) STRATEGY_COUNT };

extern const strategy *const catalogue[STRATEGY_COUNT];

static inline const char *strategy_name(strategy_id id) { return catalogue[id]->name; }
