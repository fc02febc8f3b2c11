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
