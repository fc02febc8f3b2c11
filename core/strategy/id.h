#pragma once

/* Who spends calls. The survey is the first look at the prior, with the gradient check. */
typedef enum strategy_id {
    BY_SURVEY,
    BY_MULTISTART,
    BY_CLM,
    BY_HOPPING,
    STRATEGY_COUNT
} strategy_id;

/* "survey", "multistart", "clm" or "hopping". */
const char *strategy_name(strategy_id id);
