/* The plugin's pictures of an outcome, for the report. */
#pragma once

#include "run/outcome.h"

/* The plugin's pictures as JSON, which only an outcome that has them may be asked for. False if out
 * of memory. */
bool outcome_has_pictures(const outcome *o);
bool outcome_write_pictures(const outcome *o, FILE *out);
