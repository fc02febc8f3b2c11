/* Which columns of the user's tables are the inputs and the target. */
#pragma once

#include <clm/plugin.h>
#include <stdbool.h>

typedef struct selection {
    const clm_table *table; /* of the option `data` */
    size_t inputs;
    size_t *columns; /* of the inputs, then of the target; the caller frees it */
} selection;

/* Follows the options `data`, `inputs`, `ignore` and `target`. Failures go through `setup`. */
bool selection_read(const clm_setup *setup, selection *chosen);

/* The values of the chosen column `which` in the table of another option, or in that of `data`. */
const double *selection_values(const clm_setup *setup, const selection *chosen,
                               const clm_table *table, const char *option, size_t which);

/* False for a column with no name, or one that would be taken for a column number. */
bool has_name(const clm_table *table, size_t index);

/* With its number, this names such a column in the files that are written. */
#define UNNAMED_COLUMN "column_"
