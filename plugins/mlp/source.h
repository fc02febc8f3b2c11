/* One of the user's tables, and where the network's variables stand in it. */
#pragma once

#include "variable.h"

#include <clm/plugin.h>

/* With its number, this names a column that has no name in the files that are written. */
#define UNNAMED_COLUMN "column_"

#define WARN(setup, ...)                                                                           \
    ((const clm_warnings *)(setup)->service(setup, CLM_SERVICE_WARNINGS))->warn(setup, __VA_ARGS__)

/* Starts as {0}. */
typedef struct source {
    const char *option, *path;
    const clm_table *table;
    const clm_cells *cells;
    size_t *columns; /* of each variable, and then of the target if there is one */
    char spelling[32];
} source;

/* Reads the table that the option names, and makes room for so many columns, or for all that it
 * has. Here and below, a failure has been reported through `setup`. */
bool source_open(const clm_setup *setup, const char *option, size_t columns, source *s);
void source_close(source *s);

/* False for a column with no name, or with only the number that pandas gave it. */
bool source_has_name(const source *s, size_t column);

/* Whether one of the first `count` variables stands in that column. */
bool source_uses(const source *s, size_t count, size_t column);

/* Both last until the next call. */
const char *source_name(source *s, size_t column);
const char *source_category(source *s, size_t row, size_t column);

/* The rows that have a value for each of the variables, and for the target if it is wanted. The
 * caller frees them. NULL on failure. */
size_t *source_complete_rows(const clm_setup *setup, const source *s, const variable *variables,
                             size_t variable_count, bool with_target, size_t *count);

static inline bool out_of_memory(const clm_setup *setup)
{
    setup->fail(setup, NULL, "not enough memory for the data");
    return false;
}
