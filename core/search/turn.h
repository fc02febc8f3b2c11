/* A search goes in turns. In a turn some teams each evaluate a set number of points, apart from one
 * another. Between turns their findings are merged, in a fixed order, and the next turn is planned.
 */
#pragma once

#include "search/state.h"

void turn_begin(search *r);

/* Tells the teams how the table of minima stands. Before they play, or go on playing. */
void turn_show_minima(search *r);

void turn_end(search *r);
