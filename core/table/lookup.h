/* Which column a user means. */
#pragma once

#include "table/table.h"

/* How many columns have that name, in the same letter case or else in any; `column` gets the last.
 */
size_t table_count_named(const table *t, const char *name, size_t *column);

/* By a name, or by a number from 1. Where the names are numbers too, "name 2" and "column 2" leave
 * no doubt. */
bool table_find_column(const table *t, const char *label, size_t *column, error *err);
