/* The files that tell of a run in its folder. */
#pragma once

#include "run/outcome.h"

/* The text of the file with that name, for a caller who may have no folder. */
bool outcome_write_file(const outcome *o, const char *name, FILE *out, error *err);

/* Writes every file and, last, result.json. Goes on after a failure, and reports the last. Calls
 * outcome_ask_plugin. */
bool outcome_save(outcome *o, const folder *f, error *err);

/* For a run that goes on: only what a report needs, and without waiting for the disk. */
bool outcome_save_snapshot(const outcome *o, const folder *f, error *err);

/* Only result.json and the trace, which need nothing from the plugin. */
bool outcome_save_bare(const outcome *o, const folder *f, error *err);
