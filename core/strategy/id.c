#include "strategy/id.h"

const char *strategy_name(strategy_id id)
{
    static const char *const names[] = {"survey", "multistart", "clm", "hopping"};
    return names[id];
}
