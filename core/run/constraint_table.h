/* The constraints at a result's point, as the columns of the JSON result and as lines of text. */
#pragma once

#include "run/outcome.h"

#include <jansson.h>

typedef enum constraint_column {
    COLUMN_VALUE,
    COLUMN_NAME,
    COLUMN_LIMITS,
    COLUMN_ACTIVE,
    COLUMN_MULTIPLIER
} constraint_column;

/* An array with an entry for each constraint; null if it needs a point and there is none. */
json_t *constraint_table_json(const outcome *o, constraint_column column);

/* For the summary. Of many constraints, the violated and then the active ones come first. */
void constraint_table_write(const outcome *o, FILE *out);

/* Such as "area: 2.5 (must be 2), violated by 0.5", with no line end. */
void constraint_write(const problem *p, size_t i, double given, FILE *out);
