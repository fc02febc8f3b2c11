/* Tables as people save them: the one reader, for the host and for plugins. docs/tables.md has the
 * forms that it takes and refuses. */
#pragma once

#include "base/error.h"
#include "table/contents.h"
#include "table/layout.h"

/* Reads a table in which any cell may be empty or text: see check.h before using a column.
 * Messages begin with the path. After a failure there is nothing to free. */
bool table_read(const char *path, table_options options, table *t, error *err);

/* The same from text that text_read or text_decode gave, which must outlive the table. */
bool table_parse_mixed(const char *name, const char *text, table_options options, table *t,
                       error *err);

/* The same for a table whose every cell must be a finite number. */
bool table_parse(const char *name, const char *text, table_options options, table *t, error *err);

void table_free(table *t);
