/* The result in a few lines, for a person. */
#pragma once

#include "run/outcome.h"

typedef struct summary_form {
    const char *saved_in; /* the folder that holds the result, or NULL */
    bool whole_point;     /* else a long point is cut short */
    size_t warnings_seen; /* so many of the first are only counted */
} summary_form;

void outcome_write_summary(const outcome *o, const summary_form *form, FILE *out);
