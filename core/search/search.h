/* A search: one state, advanced by one function. It does no I/O. */
#pragma once

#include "base/clock.h"
#include "base/error.h"
#include "base/store.h"
#include "config/settings.h"
#include "problem/problem.h"
#include "search/result.h"

typedef struct search search;

/* Refuses sizes past the limits before it allocates. `s` and `p` must outlive the search. Only a
 * `saveable` search lists its fields for search_store. */
search *search_create(const settings *s, const problem *p, bool saveable, error *err);
void search_destroy(search *r);

/* Searches for a short while, and pauses within one call of the plugin once `when` is due. Pauses
 * change nothing in the outcome. Returns RUN_GOING until a stop rule holds; a search whose limits
 * were raised goes on again. Never returns RUN_INTERRUPTED: that is the caller's decision. */
run_status search_advance(search *r, const halt *when);

/* What has been found so far, at any time between two advances. Points into the search, and lasts
 * until the next call on it. */
const result *search_result(search *r);

/* Every named field of the search, for a checkpoint to save or to fill between two advances. Limits
 * in [stop] and the number of threads may differ when it is filled; no other setting may. */
const store *search_store(const search *r);

/* Once those are filled, this makes the teams that had joined the saved search, and with them the
 * rest of its fields. False if it cannot. */
bool search_regrow(search *r);
