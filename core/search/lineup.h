/* Who plays in the next turn, and for how long.
 *
 * A search is as wide as the number of calls that it has under way at once. It begins narrow, since
 * an easy problem is solved in the fewest calls that way, and widens with the calls that it has
 * made. The workers at hand have no say, so they cannot change the result.
 */
#pragma once

#include "search/state.h"

/* Begins the turn of each team that is to play. */
void lineup_choose(search *r);

/* While it is in its first few descents. */
bool lineup_is_early(const search *r);
