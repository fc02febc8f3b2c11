/* A run: one state, advanced by one function. It does no I/O. */
#pragma once

#include "base/clock.h"
#include "base/error.h"
#include "base/store.h"
#include "config/settings.h"
#include "problem/problem.h"
#include "search/result.h"

typedef struct run run;

/* Refuses sizes past the limits before it allocates. `s` and `p` must outlive the run. Only a
 * `saveable` run lists its fields for run_store. */
run *run_create(const settings *s, const problem *p, bool saveable, error *err);
void run_destroy(run *r);

/* Searches for a short while, and pauses within one call of the plugin once `when` is due. Pauses
 * change nothing in the outcome. Returns RUN_GOING until a stop rule holds; a run whose limits were
 * raised goes on again. Never returns RUN_INTERRUPTED: that is the caller's decision. */
run_status run_advance(run *r, const halt *when);

/* What has been found so far, at any time between two advances. Points into the run, and lasts
 * until the next call on it. */
const result *run_result(run *r);

/* Every named field of the run, for a checkpoint to save or to fill between two advances. Limits in
 * [stop] and the number of threads may differ when it is filled; no other setting may. */
const store *run_store(const run *r);
