/* The teams of a search. It begins with a few for each strategy, and more join as it widens. */
#pragma once

#include "search/state.h"

/* The members of one team of that strategy. */
size_t roster_members(const settings *s, const strategy *kind);

/* Makes the first teams, and whatever evaluates their points. Ask store_failed afterwards. */
void roster_begin(search *r, const bool used[STRATEGY_COUNT]);

/* Another team of that strategy; NULL if the search may have no more. */
team *roster_grow(search *r, strategy_id id);

/* Makes the teams that `joined` lists, once a checkpoint has filled it. False if it cannot. */
bool roster_regrow(search *r);
