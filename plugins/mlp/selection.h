/* Which columns of the table to learn from are the inputs and the target. */
#pragma once

#include "dataset.h"

/* Follows the options `target`, `inputs`, `ignore` and `categories`. Fills the columns of `from`,
 * and the variables and the target's name in `data`. Failures go through `setup`. */
bool selection_make(const clm_setup *setup, source *from, dataset *data);

/* The column of that name. Fails with the number of columns. */
size_t selection_find(const source *s, const char *name);

/* Finds the same columns in another table, by name or else by order. */
bool selection_match(const clm_setup *setup, const source *learned, size_t variable_count,
                     source *other);
