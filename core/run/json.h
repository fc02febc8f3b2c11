/* The result as JSON; docs/results.md defines the fields. */
#pragma once

#include "run/outcome.h"

/* One JSON object on one line. False if out of memory. */
bool outcome_write_json(const outcome *o, FILE *out);
