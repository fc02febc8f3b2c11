/* When a search ends. */
#pragma once

#include "search/state.h"

/* A fall smaller than this share of the energy never prolongs the search. */
#define NEGLIGIBLE_GAIN 1e-10

static inline bool stop_has_limit(const stop_settings *s)
{
    return s->rounds || s->max_evaluations || !isnan(s->max_seconds);
}

/* How many times the usual search the plugin asks for. */
double stop_effort(const world *w);

/* At the end of each turn: notes whether it has gained. */
void stop_note_turn(search *r);

/* Whether more fresh starts are the quickest way to settle the matter. */
bool stop_wants_starts(const search *r);

/* Whether the default rule holds, but for what the aides have yet to do. No limit, target or added
 * patience changes this, so that none changes the search's path. */
bool stop_is_near(const search *r);

/* Which stop rule holds between two turns, or RUN_GOING. Limits on calls and time aside. */
run_status stop_rule(const search *r);
